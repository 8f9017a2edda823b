//! Checks a parsed table, and makes its machine.

use super::parse::{Arm, Pattern, Row, State, Table};
use super::symbols::Symbols;
use crate::collections::CollectVec;
use crate::construction::{DigitOrder, Nfa};
use crate::diagnostic::{Diagnostic, Result, quoted, suggest};
use crate::{Atom, Reading, StateId, SymbolId, limits};

pub(super) fn build(table: &Table, arity: Option<usize>) -> Result<Reading> {
    let start = table.start.ok_or_else(|| no_start(table))?;
    check_states(table)?;
    let symbols = Symbols::of(table, arity)?;

    let mut nfa = Nfa::default();
    for state in &table.states {
        nfa.add_state(state.accepting)?;
    }
    nfa.add_start(start);
    let mut reader = RowReader { table, symbols: &symbols, arrows: vec![None; symbols.alphabet.size()], repeats: 0 };
    for row in &table.rows {
        reader.add(row, &mut nfa).map_err(|error| error.or_at(&table.states[row.source.index()].span))?;
    }

    let warnings = unreachable_states(table, &nfa.reachable());
    let order = table.order.as_ref().map_or(DigitOrder::LsbFirst, |(order, _)| *order);
    let advice = match symbols.alphabet.base() {
        None => "let the start lead to a state listed in `accept`",
        Some(_) => "let a numeral, which has no high zeros, lead to a state listed in `accept`",
    };
    let source = nfa.copy_to_compare();
    let machine = nfa.into_relation(symbols.alphabet, order)?;
    let states = source.and_then(|source| source.states_of(&machine)).unwrap_or_default();
    let state_names = states.iter().map(|state| table.states[state.index()].name.to_string()).collect_vec();
    let machine = match symbols.columns {
        Some(columns) => columns.machine(machine)?,
        None => machine,
    };
    Ok(Reading { state_names, ..Reading::new(machine, table.states.len(), warnings, advice) })
}

fn no_start(table: &Table) -> Diagnostic {
    let first = table.rows.first().map(|row| &table.states[row.source.index()]);
    let example = first.map_or_else(|| "q0".to_owned(), |state| Atom::Symbol(state.name.to_string()).to_string());
    Diagnostic::new(format!("the table has no start; name one, as in {}", quoted(&format!("start {example};"))))
}

fn check_states(table: &Table) -> Result<()> {
    let is_known = |state: &&State| state.has_row || state.accepting;
    let Some(unknown) = table.states.iter().find(|state| !is_known(state)) else { return Ok(()) };
    let mut known = table.states.iter().filter(is_known).map(|state| &*state.name);
    let advice = suggest(&unknown.name, &mut known, "give it a row or list it in `accept`");
    Err(Diagnostic::at(&unknown.span, format!("unknown state {}; {advice}", quoted(&unknown.name))))
}

/// Turns a table's rows into transitions.
struct RowReader<'a> {
    table: &'a Table<'a>,
    symbols: &'a Symbols<'a>,
    /// For each symbol, the source and target of the last arm that named it.
    arrows: Vec<Option<(StateId, StateId)>>,
    /// How often a row has named a symbol again. Ranges and wildcards make that cheap to write, and it takes time.
    repeats: usize,
}

impl RowReader<'_> {
    fn add(&mut self, row: &Row, nfa: &mut Nfa) -> Result<()> {
        let table = self.table;
        let two_targets = |arm: &Arm, label: &str, earlier: StateId| {
            let name = |state: StateId| quoted(&table.states[state.index()].name);
            let (source, earlier, later) = (name(row.source), name(earlier), name(arm.target));
            let message =
                format!("state {source} has two targets for {}, {earlier} and {later}; keep one", quoted(label));
            Err(Diagnostic::at(&arm.span, message))
        };
        let mut rest = None;
        for arm in &table.arms[row.arms.clone()] {
            if matches!(arm.pattern, Pattern::Rest) {
                match rest.replace(arm.target) {
                    Some(earlier) if earlier != arm.target => return two_targets(arm, "_", earlier),
                    _ => continue,
                }
            }
            for symbol in self.symbols.matching(arm)? {
                match self.arrows[symbol.index()].replace((row.source, arm.target)) {
                    Some(arrow) if arrow == (row.source, arm.target) => self.repeats += 1,
                    Some((source, earlier)) if source == row.source => {
                        return two_targets(arm, &self.symbols.label(symbol), earlier);
                    }
                    _ => nfa.add_transition(row.source, Some(symbol), arm.target)?,
                }
            }
            limits::TRANSITIONS.check(self.repeats)?;
        }
        let Some(target) = rest else { return Ok(()) };
        for (symbol, arrow) in self.arrows.iter().enumerate() {
            if arrow.is_none_or(|(source, _)| source != row.source) && self.symbols.is_readable(SymbolId::new(symbol)) {
                nfa.add_transition(row.source, Some(SymbolId::new(symbol)), target)?;
            }
        }
        Ok(())
    }
}

fn unreachable_states(table: &Table, reachable: &[bool]) -> Vec<Diagnostic> {
    const MOST_NAMED: usize = 10;
    let unreachable = (0..reachable.len()).filter(|&state| !reachable[state]).collect_vec();
    let warning = |place: usize| {
        let state = &table.states[unreachable[place]];
        let others = match unreachable.len() - place - 1 {
            more @ 1.. if place + 1 == MOST_NAMED => format!(", like {more} more"),
            _ => String::new(),
        };
        let name = quoted(&state.name);
        let message =
            format!("state {name} is unreachable from the start{others}; add a transition to it or remove it");
        Diagnostic::at(&state.span, message)
    };
    (0..unreachable.len().min(MOST_NAMED)).map(warning).collect_vec()
}
