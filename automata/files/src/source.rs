//! A file's text, and which reader it goes to.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use kanren_automata_core::collections::PushAll;
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};
use kanren_automata_core::{Alphabet, Atom, FileOptions, Reading, limits, reading, table};

use super::decode::{Decoded, decode};
use super::{dot, jflap, walnut};

/// The text of a `.dfa`, JFLAP, DOT or Walnut file.
///
/// ```
/// use kanren_automata::{FileOptions, Machine, SourceFile};
///
/// let walnut = "msd_2\n 0 1\n 0 -> 0\n 1 -> 1\n 1 0\n 0 -> 0\n 1 -> 1";
/// let reading = SourceFile::from_reader("even.txt", walnut.as_bytes())?.read(&FileOptions::default())?;
/// assert_eq!(reading.machine, Machine::from_formula(&["n"], "n % 2 == 0")?);
/// # Ok::<(), kanren_automata::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    decoded: Decoded,
}

impl SourceFile {
    /// Loads the file at a path, which becomes its name.
    ///
    /// # Errors
    /// If it cannot be read, is larger than 32 MiB, or is not text.
    pub fn open(path: impl AsRef<Path>) -> Result<SourceFile> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => SourceFile::from_reader(name, file),
            Err(error) => Err(unreadable(&error).locate(Some(&name), "")),
        }
    }

    /// Loads a file from a reader. The name appears in diagnostics, and its extension may tell the format.
    ///
    /// # Errors
    /// As for [`SourceFile::open`]. It stops reading at the size limit.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<SourceFile> {
        let name = name.into();
        let decoded = load(reader).and_then(|bytes| decode(&bytes)).map_err(|error| error.locate(Some(&name), ""))?;
        Ok(SourceFile { name, decoded })
    }

    /// The name that diagnostics give the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with `\n` for every line ending. The spans of diagnostics index it.
    pub fn text(&self) -> &str {
        &self.decoded.text
    }

    /// Reads the machine in the file.
    ///
    /// # Errors
    /// If the file is not a finite automaton in a known format, needs an option, or goes past a limit.
    pub fn read(&self, options: &FileOptions) -> Result<Reading> {
        let outcome = options.check().and_then(|()| self.read_in_its_format(options)).map(|mut reading| {
            reading.warnings.push_all(self.doubtful_symbol(reading.machine.alphabet()));
            reading
        });
        reading::locate(outcome.map_err(|error| self.blame_encoding(error)), Some(&self.name), self.text())
    }

    /// The name's extension tells the format, or else the text does.
    fn read_in_its_format(&self, options: &FileOptions) -> Result<Reading> {
        let (whole, text) = (self.text(), self.text().trim_start());
        if text.is_empty() {
            return Err(Diagnostic::new("the file is empty; save a machine in it"));
        }
        let extension = Path::new(&self.name).extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str().unwrap_or_default() {
            "dfa" => table::read_file(whole, options),
            "jff" | "jflap" => jflap::read(whole)?.finish(options),
            "dot" | "gv" => dot::read(whole, options)?.finish(options),
            _ if text.starts_with('<') => jflap::read(whole)?.finish(options),
            _ if dot::recognizes(text) => dot::read(whole, options)?.finish(options),
            _ if walnut::recognizes(text) => walnut::read(whole, options)?.finish(options),
            _ if table::recognizes(text) => table::read_file(whole, options),
            _ => {
                let start = whole.len() - text.len();
                let message = "this is in no known format; give a `.dfa` table, a JFLAP file, a DOT `digraph`, \
                               or a Walnut file with a header such as `msd_2`";
                Err(Diagnostic::at(&(start..start + text.find('\n').unwrap_or(text.len())), message))
            }
        }
    }

    /// An error at a character that was guessed is most likely the guess's fault.
    fn blame_encoding(&self, error: Diagnostic) -> Diagnostic {
        match error.span() {
            Some(span) if self.decoded.is_guess && !self.text()[span.clone()].is_ascii() => {
                Diagnostic::at(&span, format!("{} (the file's encoding is unknown: save it as UTF-8)", error.message()))
            }
            _ => error,
        }
    }

    /// A guessed encoding changes the relation only if it spells a symbol.
    fn doubtful_symbol(&self, alphabet: &Alphabet) -> Option<Diagnostic> {
        let (Alphabet::Words(atoms), true) = (alphabet, self.decoded.is_guess) else { return None };
        let name = atoms.iter().find_map(|atom| match atom {
            Atom::Symbol(name) if !name.is_ascii() => Some(name),
            _ => None,
        })?;
        let warning = Diagnostic::new(format!(
            "the file is not UTF-8, so it is read as Windows-1252; if the symbol {} is wrong, save it as UTF-8",
            quoted(name)
        ));
        Some(match self.text().find(name.as_str()) {
            Some(start) => warning.or_at(&(start..start + name.len())),
            None => warning,
        })
    }
}

fn load(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = (limits::FILE_MEBIBYTES.maximum as u64) << 20;
    reader.take(most + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&error))?;
    limits::FILE_MEBIBYTES.check(bytes.len().div_ceil(1 << 20))?;
    Ok(bytes)
}

fn unreadable(error: &io::Error) -> Diagnostic {
    Diagnostic::new(format!("cannot read the file: {error}"))
}
