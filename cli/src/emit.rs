//! `dfarel emit`.

use std::io::Write;

use anyhow::{Result, bail};
use kanren::Answers;
use kanren_codegen::Relation;

use crate::arguments::{Emit, Language};
use crate::report::Marked;
use crate::source;

pub(crate) fn run(emit: &Emit, out: &mut impl Write) -> Result<()> {
    let reading = source::read(emit.file.as_deref(), &emit.source)?;
    let relation = Relation { name: &emit.name, parameters: &reading.parameters, machine: &reading.machine };
    match (emit.language, emit.answers) {
        (Language::Rust, way) => {
            let way = way.or(emit.source.regex.as_ref().map(|_| Answers::Ascending));
            write!(out, "{}", relation.rust(way)?)?;
        }
        (Language::Scheme, None | Some(Answers::Clauses)) => {
            let definitions = relation.scheme()?;
            if !reading.machine.widened().unlisted.is_empty() {
                let message = "Scheme's clauses cannot say \"any other character\", so they match only the characters \
                               of the alphabet; name the others that you need, or emit Rust";
                Marked::plain(message).warn();
            }
            write!(out, "{definitions}")?;
        }
        (Language::Scheme, Some(way)) => bail!("Scheme has only `clauses`, since `{way}` needs the Rust engine"),
    }
    Ok(())
}
