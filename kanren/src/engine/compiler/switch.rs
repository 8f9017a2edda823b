//! Indexing a short `conde`: which clauses its arguments rule out at sight, and when those would have failed.
//!
//! Take the clause `[fresh!(|a, d| eq(x, cons(a, d)), ..)]`. If `x` is `()`, it need not run. But miniKanren would
//! suspend once, at the `fresh`, before it failed, and the order of answers depends on that step. The suspensions
//! before a clause's first test are its *lead*, so this one's is 1. The search counts the leads of those that it skips.

use kanren_automata_core::collections::{CollectVec, Map, sort_by_key, sort_distinct};

use super::block::{Block, Demand, Pattern};
use super::operand::{Address, Operand, Point, Register, Slots, Terms};
use crate::engine::heap::{Heap, Tag, Word};
use crate::goal::Test;

/// A longer `conde` is a chain of switches, or is indexed.
pub(super) const SWITCH_CLAUSES: usize = Clauses::BITS as usize;

/// A set of a switch's clauses.
pub(crate) type Clauses = u16;

pub(crate) struct Switch {
    pub(crate) probes: Vec<Probe>,
    /// What is left to ask if the probes leave several clauses.
    pub(crate) guards: Vec<Guard>,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) all: Clauses,
    /// The clauses that suspend before they can be ruled out.
    pub(crate) slow: Clauses,
    pub(crate) retry: Point,
}

#[derive(Clone, Copy)]
pub(crate) struct Clause {
    pub(crate) address: Address,
    /// The suspensions before it fails, if it is ruled out.
    pub(crate) lead: u32,
    /// The sum of `lead` over this clause and the later ones.
    pub(crate) leads: u32,
    /// The fewest suspensions before it can answer.
    pub(crate) soonest: u32,
    /// The later clauses that may answer before this one's `lead` is over.
    pub(crate) sooner: Clauses,
    /// The leads of all the other clauses, if they are sure to be over before this one answers.
    pub(crate) others: Option<u32>,
    /// Whether it may answer before the `lead` of an earlier clause is over.
    pub(crate) overtakes: bool,
}

/// The only clause that is not ruled out, and the leads of the others.
#[derive(Clone, Copy)]
pub(crate) struct Shortcut {
    pub(crate) address: Address,
    pub(crate) leads: u32,
    /// Where the pair's head and tail go.
    pub(crate) parts: [Register; 2],
}

/// Rules out clauses by the tag or the atom in a register, its head and its tail.
pub(crate) struct Probe {
    pub(crate) source: Register,
    pub(crate) whole: Sieve,
    pub(crate) head: Option<Sieve>,
    pub(crate) tail: Option<Sieve>,
}

/// For each walked term, the clauses that may accept it.
pub(crate) struct Sieve {
    /// By the whole word if it is small, as `()`, 0 and 1 are, and otherwise by its tag.
    table: [Clauses; Sieve::SMALL + 8],
    /// For the atoms that are needed and not small.
    atoms: Vec<(Word, Clauses)>,
}

/// Rules out a clause if one of its first tests can be seen to fail without binding anything.
pub(crate) struct Guard {
    pub(crate) clause: Clauses,
    pub(crate) test: Test,
    pub(crate) source: Register,
    pub(crate) outline: Operand,
}

/// What a clause needs a term to be, unless that is a variable.
#[derive(Clone, Copy)]
enum Need {
    Atom(Word),
    Pair,
}

/// The clauses that need something in one place, each by its index.
type Needs = Vec<(usize, Need)>;

impl Switch {
    /// `continued` adds a last clause that stands for the rest of a long `conde`. The slots `unknown` hold nothing yet.
    /// The caller fills in the addresses.
    pub(super) fn new(
        heap: &Heap,
        terms: &mut Terms,
        blocks: &[Block],
        continued: bool,
        unknown: Slots,
        retry: Point,
    ) -> Switch {
        let (mut needs, mut guards) = (Map::<Register, [Needs; 3]>::default(), Vec::new());
        for (index, block) in blocks.iter().enumerate() {
            block.demands(unknown, |demand @ Demand { test, source, pattern, unknown }| {
                if test == Test::Equal && matches!(pattern, Pattern::Ground(_) | Pattern::Pair(_)) {
                    let needs = needs.get_or_insert_with(source, Default::default);
                    for (place, need) in surface(heap, pattern).iter().enumerate() {
                        if let Some(need) = *need {
                            needs[place].push((index, need));
                        }
                    }
                }
                if needs_guard(heap, &demand) {
                    guards.push(Guard { clause: 1 << index, test, source, outline: pattern.outline(terms, unknown) });
                }
            });
        }
        let clauses = timetable(blocks, continued);
        let sieve = |needs: &Needs| (!needs.is_empty()).then(|| Sieve::new(needs));
        let probe = |(&source, [whole, head, tail]): (&Register, &[Needs; 3])| Probe {
            source,
            whole: Sieve::new(whole),
            head: sieve(head),
            tail: sieve(tail),
        };
        let mut probes = needs.iter().map(probe).collect_vec();
        sort_by_key(&mut probes, |probe| probe.source);
        Switch {
            probes,
            guards,
            all: set(&clauses, |_, _| true),
            slow: set(&clauses, |_, clause| clause.lead > 0),
            clauses,
            retry,
        }
    }

    /// The first register in which any pair rules out all clauses but one.
    pub(super) fn shortcut(&self) -> Option<(Register, Shortcut)> {
        self.probes.iter().find_map(|probe| {
            let alive = self.all & probe.whole.clauses(Word::new(Tag::Pair, 0));
            let clause = self.clauses.get(alive.trailing_zeros() as usize).filter(|_| alive.is_power_of_two())?;
            let parts = [Register::SCRATCH; 2];
            Some((probe.source, Shortcut { address: clause.address, leads: clause.others?, parts }))
        })
    }
}

/// Works out when each clause can fail or answer, by itself and beside the others.
fn timetable(blocks: &[Block], continued: bool) -> Vec<Clause> {
    let clause = |lead, soonest| Clause {
        address: Address(0),
        lead,
        leads: 0,
        soonest,
        sooner: 0,
        others: None,
        overtakes: false,
    };
    let mut clauses = blocks.iter().map(|block| clause(block.lead() as u32, block.soonest() as u32)).collect_vec();
    if continued {
        clauses.push(clause(0, 0));
    }
    let total: u32 = clauses.iter().map(|clause| clause.lead).sum();
    for index in (0..clauses.len()).rev() {
        let (Clause { lead, soonest, .. }, later) = (clauses[index], clauses.get(index + 1).map(|next| next.leads));
        clauses[index].leads = lead + later.unwrap_or(0);
        clauses[index].sooner = set(&clauses, |other, clause| other > index && clause.soonest < lead);
        let overtakes = clauses[..index].iter().any(|earlier| earlier.lead > soonest);
        clauses[index].overtakes = overtakes;
        clauses[index].others = (!overtakes && later < Some(soonest)).then_some(total - lead);
    }
    clauses
}

/// What a pattern needs of a term, its head and its tail.
fn surface(heap: &Heap, pattern: &Pattern) -> [Option<Need>; 3] {
    let need = |pattern: &Pattern| match pattern {
        Pattern::Slot(_) | Pattern::Field(..) => None,
        Pattern::Ground(word) if word.is_atom() => Some(Need::Atom(*word)),
        Pattern::Ground(_) | Pattern::Pair(_) => Some(Need::Pair),
    };
    let [head, tail] = match pattern {
        Pattern::Pair(parts) => [need(&parts[0]), need(&parts[1])],
        Pattern::Ground(word) if word.is_pair() => {
            let [head, tail] = Pattern::parts_of(heap, *word);
            [need(&head), need(&tail)]
        }
        _ => [None, None],
    };
    [need(pattern), head, tail]
}

/// Whether the demand says more than a probe sees.
fn needs_guard(heap: &Heap, &Demand { test, pattern, unknown, .. }: &Demand) -> bool {
    let is_known = |pattern: &Pattern| pattern.uses() & unknown == 0;
    match test {
        Test::Equal => says_more(heap, pattern, unknown, 0),
        Test::Differ => is_known(pattern) && !matches!(pattern, Pattern::Pair(_)),
        Test::Is(_) => true,
        Test::Absent => false,
    }
}

fn says_more(heap: &Heap, pattern: &Pattern, unknown: Slots, depth: usize) -> bool {
    match pattern {
        Pattern::Slot(register) | Pattern::Field(register, _) => register.slots() & unknown == 0,
        _ if depth > 1 => true,
        Pattern::Ground(word) => word.is_pair() && (depth > 0 || heap.split(*word).iter().any(|part| part.is_pair())),
        Pattern::Pair(parts) => parts.iter().any(|part| says_more(heap, part, unknown, depth + 1)),
    }
}

fn set(clauses: &[Clause], member: impl Fn(usize, &Clause) -> bool) -> Clauses {
    let mut set = 0;
    for (index, clause) in clauses.iter().enumerate() {
        set |= Clauses::from(member(index, clause)) << index;
    }
    set
}

/// The clauses that may accept a term with this tag, and with these bits if they are known.
#[inline(never)]
fn accepting(needs: &Needs, tag: usize, word: Option<u32>) -> Clauses {
    let refusing = needs.iter().filter(|(_, need)| match need {
        _ if tag == Tag::Var as usize => false,
        Need::Pair => tag != Tag::Pair as usize && tag != Tag::GroundPair as usize,
        Need::Atom(atom) => Some(atom.bits()) != word,
    });
    refusing.fold(Clauses::MAX, |clauses, (clause, _)| clauses & !(1 << clause))
}

impl Sieve {
    const SMALL: usize = 24;

    fn new(needs: &Needs) -> Sieve {
        let large_atom = |&(_, need): &(usize, Need)| match need {
            Need::Atom(atom) if atom.bits() as usize >= Sieve::SMALL => Some(atom),
            _ => None,
        };
        let mut atoms = needs.iter().filter_map(large_atom).collect_vec();
        sort_distinct(&mut atoms);
        Sieve {
            table: std::array::from_fn(|index| {
                accepting(needs, index % 8, (index < Sieve::SMALL).then_some(index as u32))
            }),
            atoms: atoms
                .iter()
                .map(|&atom| (atom, accepting(needs, atom.tag() as usize, Some(atom.bits()))))
                .collect_vec(),
        }
    }

    #[inline(always)]
    pub(crate) fn clauses(&self, term: Word) -> Clauses {
        let bits = term.bits() as usize;
        for &(atom, clauses) in &self.atoms {
            if atom == term {
                return clauses;
            }
        }
        self.table[bits.min(Sieve::SMALL + bits % 8)]
    }
}
