//! `dfarel query`.

mod argument;
mod counted;
mod deadline;
mod print;
mod subject;

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use argument::{Argument, wildcards};
use deadline::Deadline;
use kanren::{Answers, BigUint, Goal, Outcome, Relation, RelationError, Term, Var, all, eq, fresh_vars};
use kanren_automata::{Alphabet, Machine};
use print::{Kind, Printer};
use subject::Subject;

use crate::arguments::{DEFAULT_NAME, Query};
use crate::report::Marked;
use crate::{Verdict, source};

/// After this many steps without an answer, or this long under a timeout, the ones that wait in the buffer are written.
const STEPS_BEFORE_FLUSH: u64 = 1_000;
const TIME_BEFORE_FLUSH: Duration = Duration::from_millis(10);

pub(crate) fn run(mut query: Query, out: &mut impl Write) -> Result<Verdict> {
    let deadline = query.timeout.map(Deadline::after).transpose()?;
    let has_file = !query.source.is_inline() && !query.operands.is_empty();
    let file = has_file.then(|| PathBuf::from(query.operands.remove(0)));
    let source = source::choose(file.as_deref(), &query.source)?;
    let texts: Vec<_> = query.operands.iter().map(|operand| operand.to_string_lossy()).collect();
    let subject = Subject::read(&source, &query, &texts)?;
    let alphabet = &subject.alphabet();
    let printer = Printer { kind: kind(alphabet, query.text)?, json: query.json };
    check_count(alphabet.arity(), subject.parameters(), texts.len(), printer.kind)?;
    let parse = |text: &str| {
        if query.text { Ok(Argument::text(text)) } else { Argument::parse(text, alphabet, subject.is_open()) }
    };
    let arguments = texts.iter().map(|text| parse(text)).collect::<Result<Vec<_>, _>>()?;
    let mut listing = Listing { printer, limit: query.limit, deadline, found: 0, out };

    let machine = match &subject {
        Subject::Machine(reading) => &reading.machine,
        Subject::Formula { formula, is_refuted, .. } => {
            if *is_refuted != Some(true) {
                let formula = formula.with_answers(query.answers)?;
                search(|vars| formula.call(vars), alphabet.arity(), &arguments, &mut listing)?;
            }
            // If the arguments say something, they may be why there is no answer.
            let is_refuted = || is_refuted.unwrap_or_else(|| subject::is_refuted(formula, alphabet.arity()));
            if listing.found == 0 && (arguments.iter().all(Argument::is_wildcard) || is_refuted()) {
                source.warn_of_nothing();
            }
            return Ok(listing.verdict());
        }
    };
    if query.count {
        return count(counted::fitting(machine, &arguments)?.count(), query.json, listing.out);
    }
    if let Some(size) = query.sample {
        ensure!(query.answers == Answers::Ascending, "--sample gives only ground answers; leave out --answers");
        sample(&counted::fitting(machine, &arguments)?, size, query.seed, &mut listing)?;
    } else if let Some(place) = query.skip {
        ensure!(query.answers == Answers::Ascending, "--skip follows the order of `ascending`; leave out --answers");
        counted::check_order(machine.alphabet(), &arguments)?;
        for member in counted::fitting(machine, &arguments)?.members_from(place) {
            if listing.add(&counted::parts(member?), &[])?.is_break() {
                break;
            }
            listing.out.flush()?;
        }
    } else {
        let relation = Relation::new(DEFAULT_NAME, machine.clone()).with_answers(query.answers)?;
        search(|vars| relation.call(vars), alphabet.arity(), &arguments, &mut listing)?;
    }
    if listing.found == 0 && arguments.is_empty() && machine.start().is_none() && !machine.is_empty() {
        let message = "there is nothing to list, since every match needs a character that is not named; \
                       name some, as in `[à-ÿ]`, or give a word to check";
        Marked::plain(message).warn();
    }
    Ok(listing.verdict())
}

/// Where answers go, up to the limit and the deadline.
struct Listing<W> {
    printer: Printer,
    limit: Option<u64>,
    deadline: Option<Deadline>,
    found: u64,
    out: W,
}

impl<W: Write> Listing<W> {
    fn verdict(&self) -> Verdict {
        if self.found > 0 { Verdict::Yes } else { Verdict::No }
    }

    fn add(&mut self, parts: &[Term], constraints: &[Term]) -> Result<ControlFlow<()>> {
        self.found += 1;
        if let Some(deadline) = &self.deadline {
            deadline.note_answer();
        }
        if self.limit != Some(0) {
            self.printer.print(parts, constraints, &mut self.out)?;
        }
        let is_full = self.limit.is_some_and(|limit| self.found >= limit);
        if is_full { Ok(ControlFlow::Break(())) } else { self.check_time().map(ControlFlow::Continue) }
    }

    fn check_time(&mut self) -> Result<()> {
        if let Some(error) = self.deadline.as_ref().and_then(Deadline::overrun) {
            self.out.flush()?;
            return Err(error);
        }
        Ok(())
    }
}

fn search(
    call: impl Fn(&[Var]) -> Result<Goal, RelationError>,
    arity: usize,
    arguments: &[Argument],
    listing: &mut Listing<impl Write>,
) -> Result<()> {
    let mut search = kanren::Query::new(arity, |vars| {
        let holds = call(vars).expect("a variable for each parameter");
        fresh_vars(wildcards(arguments), |fresh| {
            let mut fresh = fresh.iter();
            all(vars.iter().zip(arguments).map(|(var, argument)| eq(var, argument.term(&mut fresh))).chain([holds]))
        })
    });
    loop {
        let outcome = match listing.deadline {
            Some(_) => search.next_for(TIME_BEFORE_FLUSH),
            None => search.next_within(STEPS_BEFORE_FLUSH),
        };
        match outcome {
            Outcome::Answer(answer) => {
                if listing.add(answer.parts(), answer.constraints())?.is_break() {
                    return Ok(());
                }
            }
            Outcome::OutOfSteps | Outcome::OutOfTime => {
                listing.out.flush()?;
                listing.check_time()?;
            }
            Outcome::OutOfMemory => bail!("the search is out of memory; `--answers ascending` needs the least"),
            _ => return Ok(()),
        }
    }
}

fn sample(machine: &Machine, size: u64, seed: Option<u64>, listing: &mut Listing<impl Write>) -> Result<()> {
    if machine.start().is_none() {
        return Ok(());
    }
    let mut random = seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
    listing.limit = Some(listing.limit.map_or(size, |limit| limit.min(size)));
    for member in machine.samples(|| random.u64(..))? {
        if listing.add(&counted::parts(member), &[])?.is_break() {
            break;
        }
    }
    Ok(())
}

fn count(total: Option<BigUint>, json: bool, out: &mut impl Write) -> Result<Verdict> {
    match &total {
        Some(total) => writeln!(out, "{total}")?,
        None if json => writeln!(out, "\"infinite\"")?,
        None => writeln!(out, "infinite")?,
    }
    Ok(if total == Some(BigUint::ZERO) { Verdict::No } else { Verdict::Yes })
}

fn kind(alphabet: &Alphabet, is_text: bool) -> Result<Kind> {
    match (alphabet, is_text) {
        (Alphabet::Words(atoms), true) => match atoms.iter().find(|&atom| Term::from([atom]).to_text().is_err()) {
            Some(atom) => bail!("--text needs each symbol to be one character, and `{atom}` is not; leave it out"),
            None => Ok(Kind::Text),
        },
        (Alphabet::Words(_), false) => Ok(Kind::Word),
        (_, true) => bail!("--text is for words, and this relation is between numbers; leave it out"),
        (_, false) => Ok(Kind::Numerals),
    }
}

fn check_count(wanted: usize, parameters: &[String], given: usize, kind: Kind) -> Result<()> {
    let plural = if wanted == 1 { "" } else { "s" };
    let advice = match kind {
        Kind::Text => "write the text as one string in quotes".to_owned(),
        Kind::Word => "write the word as one list in quotes, as in '(a b)'".to_owned(),
        _ if wanted == 1 => "give one number, `_`, or one list in quotes".to_owned(),
        _ if parameters.is_empty() => "give one for each numeral, with `_` for an unknown".to_owned(),
        _ => format!("give one for each of {}, with `_` for an unknown", parameters.join(", ")),
    };
    ensure!(given == 0 || given == wanted, "the relation takes {wanted} argument{plural}, not {given}; {advice}");
    Ok(())
}
