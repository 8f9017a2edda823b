//! `dfarel show`.

use std::io::Write;

use anyhow::Result;

use crate::arguments::{Format, Show};
use crate::picture::Picture;
use crate::source;

pub(crate) fn run(show: &Show, out: &mut impl Write) -> Result<()> {
    let reading = source::read(show.file.as_deref(), &show.source)?;
    let (machine, before) = (&reading.machine, reading.states_before);
    let widened = machine.widened();
    let states = widened.machine.states();
    let mut notes = vec![match show.source.is_inline() {
        true => format!("States: {states}"),
        false => format!("States: {before} before minimizing, {states} after"),
    }];
    if reading.parameters.len() > 1 {
        notes.push(format!("Parameters: {}", reading.parameters.join(", ")));
    }
    match show.format {
        Format::Dfa => {
            notes.iter().try_for_each(|note| writeln!(out, "// {note}"))?;
            if machine.alphabet().base().is_some() {
                writeln!(out, "lsb_first;")?;
            }
            write!(out, "{machine}")?;
        }
        Format::Dot => Picture::new(&widened, &reading.state_names, notes).write_dot(out)?,
        Format::Svg => Picture::new(&widened, &reading.state_names, notes).write_svg(out)?,
    }
    Ok(())
}
