//! Checks a parsed table, and makes its machine.

use rustc_hash::FxHashMap;

use super::parse::{Arm, Pattern, Row, State, Table};
use crate::construction::{DigitOrder, Nfa};
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::{Alphabet, Atom, Reading, StateId, SymbolId, limits};

pub(super) fn build(table: &Table, arity: Option<usize>) -> Result<Reading> {
    let start = table.start.ok_or_else(|| no_start(table))?;
    check_states(table)?;
    let symbols = Symbols::of(table, arity)?;

    let mut nfa = Nfa::default();
    for state in &table.states {
        nfa.add_state(state.accepting)?;
    }
    nfa.add_start(start);
    for row in &table.rows {
        add_row(&mut nfa, table, &symbols, row).map_err(|error| error.or_at(&table.states[row.source.index()].span))?;
    }

    let warnings = unreachable_states(table, &nfa.reachable());
    let order = table.order.as_ref().map_or(DigitOrder::LsbFirst, |(order, _)| *order);
    let advice = match symbols.alphabet {
        Alphabet::Words(_) => "let the start lead to a state listed in `accept`",
        Alphabet::Numerals(_) => "let a numeral, which has no high zeros, lead to a state listed in `accept`",
    };
    Ok(Reading::new(nfa.into_relation(symbols.alphabet, order)?, table.states.len(), warnings, advice))
}

fn no_start(table: &Table) -> Diagnostic {
    let first = table.rows.first().map(|row| &table.states[row.source.index()]);
    let example = first.map_or_else(|| "q0".to_owned(), |state| Atom::Symbol(state.name.to_string()).to_string());
    Diagnostic::new(format!("the table has no start; name one, as in {}", quoted(&format!("start {example};"))))
}

fn check_states(table: &Table) -> Result<()> {
    let is_known = |state: &&State| state.has_row || state.accepting;
    let Some(unknown) = table.states.iter().find(|state| !is_known(state)) else { return Ok(()) };
    let known = table.states.iter().filter(is_known).map(|state| &*state.name);
    let advice = suggest(&unknown.name, known, "give it a row or list it in `accept`");
    Err(Diagnostic::at(&unknown.span, format!("unknown state {}; {advice}", quoted(&unknown.name))))
}

fn add_row(nfa: &mut Nfa, table: &Table, symbols: &Symbols<'_>, row: &Row) -> Result<()> {
    let two_targets = |arm: &Arm, label: &str, earlier: StateId| {
        let [source, earlier, later] =
            [row.source, earlier, arm.target].map(|state| quoted(&table.states[state.index()].name));
        let message = format!("state {source} has two targets for {}, {earlier} and {later}; keep one", quoted(label));
        Err(Diagnostic::at(&arm.span, message))
    };
    let mut targets = FxHashMap::default();
    let mut rest = None;
    for arm in &table.arms[row.arms.clone()] {
        if matches!(arm.pattern, Pattern::Rest) {
            match rest.replace(arm.target) {
                Some(earlier) if earlier != arm.target => return two_targets(arm, "_", earlier),
                _ => continue,
            }
        }
        for symbol in symbols.matching(arm)? {
            match targets.insert(symbol, arm.target) {
                None => nfa.add_transition(row.source, Some(symbol), arm.target)?,
                Some(earlier) if earlier == arm.target => {}
                Some(earlier) => return two_targets(arm, &symbols.alphabet.label(symbol), earlier),
            }
        }
    }
    if let Some(target) = rest {
        let mut is_named = vec![false; symbols.alphabet.size()];
        targets.keys().for_each(|symbol| is_named[symbol.index()] = true);
        for (symbol, _) in is_named.iter().enumerate().filter(|(_, is_named)| !**is_named) {
            nfa.add_transition(row.source, Some(SymbolId::new(symbol)), target)?;
        }
    }
    Ok(())
}

fn unreachable_states(table: &Table, reachable: &[bool]) -> Vec<Diagnostic> {
    const MOST_NAMED: usize = 10;
    let unreachable: Vec<_> = table.states.iter().zip(reachable).filter(|(_, reachable)| !**reachable).collect();
    let warning = |(place, (state, _)): (usize, &(&State, &bool))| {
        let others = match unreachable.len() - place - 1 {
            more @ 1.. if place + 1 == MOST_NAMED => format!(", like {more} more"),
            _ => String::new(),
        };
        let name = quoted(&state.name);
        let message =
            format!("state {name} is unreachable from the start{others}; add a transition to it or remove it");
        Diagnostic::at(&state.span, message)
    };
    unreachable.iter().take(MOST_NAMED).enumerate().map(warning).collect()
}

/// A table's alphabet, and the symbol of each atom in it.
struct Symbols<'a> {
    alphabet: Alphabet,
    ids: FxHashMap<&'a Atom, SymbolId>,
}

impl<'a> Symbols<'a> {
    fn of(table: &'a Table, arity: Option<usize>) -> Result<Symbols<'a>> {
        let mut ids = FxHashMap::default();
        let Some((atoms, keyword)) = &table.alphabet else {
            let tracks = arity.unwrap_or_else(|| first_width(table));
            limits::NUMERALS.check(tracks)?;
            if tracks == 0 {
                return Err(Diagnostic::new("a relation needs a parameter; add one"));
            }
            return Ok(Symbols { alphabet: Alphabet::Numerals(tracks), ids });
        };
        if let Some((_, span)) = &table.order {
            return Err(Diagnostic::at(span, "words have no digit order; remove this or the `alphabet`"));
        }
        if let Some(arity @ (0 | 2..)) = arity {
            let message = format!("a table with an `alphabet` has one parameter, not {arity}; declare just the word");
            return Err(Diagnostic::at(keyword, message));
        }
        for (atom, span) in atoms {
            if ids.insert(atom, SymbolId::new(ids.len())).is_some() {
                let message = format!("{} is in the alphabet twice; remove one", quoted(&atom.to_string()));
                return Err(Diagnostic::at(span, message));
            }
        }
        Ok(Symbols { alphabet: Alphabet::Words(atoms.iter().map(|(atom, _)| atom.clone()).collect()), ids })
    }

    fn matching(&self, arm: &Arm) -> Result<Vec<SymbolId>> {
        let message = match (&self.alphabet, &arm.pattern) {
            (Alphabet::Numerals(1), Pattern::Atom(Atom::Integer(digit @ (0 | 1)))) => {
                return Ok(vec![SymbolId(*digit as u32)]);
            }
            (Alphabet::Numerals(tracks), Pattern::Tuple { width, ones, free }) if width == tracks => {
                let choices = std::iter::successors(Some(*free), |choice| Some(choice.checked_sub(1)? & free));
                return Ok(choices.map(|choice| SymbolId(ones | choice)).collect());
            }
            (Alphabet::Numerals(1), Pattern::Atom(atom)) => format!(
                "{} is outside the alphabet of numerals; write `0` or `1`, or declare an `alphabet` to read words",
                quoted(&atom.to_string())
            ),
            (Alphabet::Numerals(tracks), _) => format!(
                "this symbol has the wrong width for a relation of {tracks} {}; write one digit for each, as in `{}`",
                if *tracks == 1 { "parameter" } else { "parameters" },
                self.alphabet.label(SymbolId(1))
            ),
            (Alphabet::Words(atoms), Pattern::Atom(atom)) => {
                if let Some(&symbol) = self.ids.get(atom) {
                    return Ok(vec![symbol]);
                }
                let (label, labels): (_, Vec<_>) = (atom.to_string(), atoms.iter().map(Atom::to_string).collect());
                let advice = suggest(&label, labels.iter().map(String::as_str), "add it to the `alphabet`");
                format!("{} is outside the alphabet; {advice}", quoted(&label))
            }
            (Alphabet::Words(_), _) => "a tuple is for numerals; write one symbol of the `alphabet`".to_owned(),
        };
        Err(Diagnostic::at(&arm.span, message))
    }
}

fn first_width(table: &Table) -> usize {
    let width = |arm: &Arm| match arm.pattern {
        Pattern::Rest => None,
        Pattern::Atom(_) => Some(1),
        Pattern::Tuple { width, .. } => Some(width),
    };
    table.arms.iter().find_map(width).unwrap_or(1)
}
