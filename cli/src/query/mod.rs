//! `dfarel query`.

mod argument;
mod print;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use argument::{Argument, wildcards};
use kanren::{Outcome, Relation, all, eq, fresh_vars};
use kanren_automata::{Alphabet, Reading};

use crate::arguments::{DEFAULT_NAME, Query};
use crate::{Verdict, source};

/// After this many steps without an answer, the ones that wait in the buffer are written.
const PATIENCE: u64 = 1_000;

pub(crate) fn run(mut query: Query, out: &mut impl Write) -> Result<Verdict> {
    let has_file = query.source.formula.is_none() && !query.operands.is_empty();
    let file = has_file.then(|| PathBuf::from(query.operands.remove(0)));
    let reading = source::read(file.as_deref(), &query.source)?;
    let alphabet = reading.machine.alphabet();
    let texts: Vec<_> = query.operands.iter().map(|operand| operand.to_string_lossy()).collect();
    check_count(&reading, texts.len())?;
    let arguments = texts.iter().map(|text| Argument::parse(text, alphabet)).collect::<Result<Vec<_>, _>>()?;

    let relation = Relation::new(DEFAULT_NAME, reading.machine.clone()).with_answers(query.answers)?;
    let mut search = kanren::Query::new(alphabet.arity(), |vars| {
        let holds = relation.call(vars).expect("a variable for each parameter");
        fresh_vars(wildcards(&arguments), |fresh| {
            let mut fresh = fresh.iter();
            all(vars.iter().zip(&arguments).map(|(var, argument)| eq(var, argument.term(&mut fresh))).chain([holds]))
        })
    });

    let mut printed = 0;
    loop {
        match search.next_within(PATIENCE) {
            Outcome::Answer(_) if query.limit == Some(0) => return Ok(Verdict::Yes),
            Outcome::Answer(answer) => {
                if query.json { print::json(&answer, alphabet, out) } else { print::plain(&answer, alphabet, out) }?;
                printed += 1;
                if query.limit == Some(printed) {
                    return Ok(Verdict::Yes);
                }
            }
            Outcome::OutOfSteps => out.flush()?,
            _ => return Ok(if printed > 0 { Verdict::Yes } else { Verdict::No }),
        }
    }
}

fn check_count(reading: &Reading, given: usize) -> Result<()> {
    let alphabet = reading.machine.alphabet();
    let wanted = alphabet.arity();
    let plural = if wanted == 1 { "" } else { "s" };
    let advice = match alphabet {
        Alphabet::Words(_) => "write the word as one list in quotes, as in '(a b)'".to_owned(),
        _ if wanted == 1 => "give one number, `_`, or one list in quotes".to_owned(),
        _ if reading.parameters.is_empty() => "give one for each numeral, with `_` for an unknown".to_owned(),
        _ => format!("give one for each of {}, with `_` for an unknown", reading.parameters.join(", ")),
    };
    ensure!(given == 0 || given == wanted, "the relation takes {wanted} argument{plural}, not {given}; {advice}");
    Ok(())
}
