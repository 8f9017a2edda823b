//! A picture for Graphviz to lay out.

use std::fmt::Display;
use std::io::{self, Write};

use kanren_automata::{ReadAs, SourceFile};

use super::{Edge, Picture};
use crate::report::Marked;
use crate::source::file_options;

impl Picture<'_> {
    /// Warns if the graph would not read back: DOT's labels have no way to quote a symbol like `ε` or `a/b`.
    pub(crate) fn write_dot(&self, out: &mut impl Write) -> io::Result<()> {
        match self.machine.alphabet().base() {
            Some(2) => return self.graph(ReadAs::LsbFirst, out),
            Some(base) => return self.graph(format_args!("{} --base {base}", ReadAs::LsbFirst), out),
            None => {}
        }
        if self.labels.has_unlisted() {
            let message = "this graph is only a picture: DOT has no way to say \"any other character\", so a class like \
                           `[^a]` would not read back; keep the machine with `--format dfa`";
            Marked::plain(message).warn();
            return self.graph(ReadAs::Words, out);
        }
        let mut text = Vec::new();
        self.graph(ReadAs::Words, &mut text)?;
        let read_back = SourceFile::from_reader("graph.dot", &text[..])
            .and_then(|file| file.read(&file_options(Some(ReadAs::Words), None, None)))
            .and_then(|reading| self.machine.counterexample(&reading.machine));
        if read_back != Ok(None) {
            let message = "this graph is only a picture: it would not read back as the same relation, since a symbol \
                           means something else in a DOT label, or it is too large; keep the machine with `--format dfa`";
            Marked::plain(message).warn();
        }
        out.write_all(&text)
    }

    fn graph(&self, read_as: impl Display, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "// Read this back with `--as {read_as}`.\ndigraph {{\n    rankdir=LR;")?;
        let ids: Vec<_> = self.names.iter().map(|name| id(name)).collect();
        let mut marker = "start".to_owned();
        while ids.contains(&marker) {
            marker.push('_');
        }
        writeln!(out, "    label={};\n    node [shape=circle];\n    {marker} [shape=point];", quoted(&self.caption))?;
        for state in (0..self.states()).filter(|&state| self.is_accepting(state)) {
            writeln!(out, "    {} [shape=doublecircle];", ids[state])?;
        }
        writeln!(out, "    {marker} -> {};", ids[0])?;
        for Edge { from, to, label } in self.edges() {
            writeln!(out, "    {} -> {} [label={}];", ids[from], ids[to], quoted(&label))?;
        }
        writeln!(out, "}}")
    }
}

/// A state's name, in quotes if DOT needs them.
fn id(name: &str) -> String {
    const KEYWORDS: [&str; 6] = ["digraph", "edge", "graph", "node", "strict", "subgraph"];
    let is_word = !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name));
    if is_word { name.to_owned() } else { quoted(&[name.to_owned()]) }
}

fn quoted(lines: &[String]) -> String {
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
