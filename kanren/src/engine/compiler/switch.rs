//! Indexing a `conde`: which clauses its arguments rule out at sight, and when those would have failed.

use std::collections::BTreeMap;

use super::code::{Address, Clause, Point, Probe, Register, Sieve, Slots, Switch};
use super::plan::{Block, Pattern, Step, Tail};
use crate::engine::heap::{Heap, Word};

/// For a register, its head and its tail: clauses with the atom that each needs there, or `None` for a pair.
type Demands = [Vec<(usize, Option<Word>)>; 3];

/// `continued` adds a last clause that stands for the rest of a long `conde`. The slots `unused` hold nothing yet.
/// The caller fills in the addresses.
pub(crate) fn analyze(heap: &Heap, blocks: &[Block], continued: bool, unused: Slots, retry: Point) -> Switch {
    let mut demands: BTreeMap<u8, Demands> = BTreeMap::new();
    let mut clauses = Vec::new();
    let clause = |lead, soonest| Clause { address: Address(0), lead, leads: 0, soonest, sooner: 0 };
    for (index, block) in blocks.iter().enumerate() {
        // Only the first tests count, as a later failure tells nothing of when the clause would have ended.
        let (mut lead, mut unused) = (0, unused);
        while let Some(Step::Fresh(slots)) = block.steps.get(lead) {
            (lead, unused) = (lead + 1, unused | slots);
        }
        for step in block.steps[lead..].iter().take_while(|step| !matches!(step, Step::Fresh(_))) {
            let Step::Unify(parts) = step else { continue };
            for sides in parts.iter().flat_map(|(left, right)| [(left, right), (right, left)]) {
                if let (Pattern::Slot(source), pattern @ (Pattern::Ground(_) | Pattern::Pair(_))) = sides
                    && source.slots() & unused == 0
                {
                    for (demands, demand) in demands.entry(source.0).or_default().iter_mut().zip(outline(heap, pattern))
                    {
                        demands.extend(demand.map(|atom| (index, atom)));
                    }
                }
            }
        }
        let soonest = block.suspensions() + usize::from(matches!(block.tail, Some(Tail::Conde(_))));
        clauses.push(clause(lead as i32, soonest as i32));
    }
    clauses.extend(continued.then(|| clause(0, 0)));
    for index in (0..clauses.len()).rev() {
        let lead = clauses[index].lead;
        clauses[index].leads = lead + clauses.get(index + 1).map_or(0, |next| next.leads);
        clauses[index].sooner = set(&clauses, |later, clause| later > index && clause.soonest < lead);
    }
    let sieve = |demands: &[_]| (!demands.is_empty()).then(|| Sieve::new(demands));
    let probe = |(source, [whole, head, tail]): (u8, Demands)| Probe {
        source: Register(source),
        whole: Sieve::new(&whole),
        head: sieve(&head),
        tail: sieve(&tail),
    };
    Switch {
        probes: demands.into_iter().map(probe).collect(),
        all: set(&clauses, |_, _| true),
        slow: set(&clauses, |_, clause| clause.lead > 0),
        clauses,
        retry,
    }
}

/// What a pattern demands of a term, its head and its tail.
fn outline(heap: &Heap, pattern: &Pattern) -> [Option<Option<Word>>; 3] {
    let demand = |pattern: &Pattern| match pattern {
        Pattern::Slot(_) => None,
        Pattern::Ground(word) => Some(word.is_atom().then_some(*word)),
        Pattern::Pair(_) => Some(None),
    };
    let [head, tail] = match pattern {
        Pattern::Pair(parts) => parts.each_ref().map(demand),
        Pattern::Ground(word) if word.is_pair() => heap.split(*word).map(|part| demand(&Pattern::Ground(part))),
        _ => [None, None],
    };
    [demand(pattern), head, tail]
}

fn set(clauses: &[Clause], member: impl Fn(usize, &Clause) -> bool) -> u16 {
    clauses.iter().enumerate().filter(|(index, clause)| member(*index, clause)).map(|(index, _)| 1 << index).sum()
}
