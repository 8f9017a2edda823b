//! An *indexed* `conde` is a long one, such as `any` over rows of data. It notes what each row asks of the arguments.

use super::block::{Block, Demand, LongConde, Path, Pattern};
use super::index::{Index, Key, Node, Place, Rows, Shape, Unready};
use super::operand::{Address, Operand, Point, Register, Slots, Terms};
use super::owner::Owner;
use crate::engine::heap::{Word, room};
use crate::engine::store::{Importer, Store};
use crate::goal::{Goal, Test};

pub(crate) struct Indexed {
    /// A last one stands for the end.
    pub(crate) rows: Vec<Row>,
    pub(crate) longest_lead: u32,
    pub(crate) retry: Point,
    /// Whether its code reports to a profile.
    pub(crate) is_profiled: bool,
    arguments: Vec<Argument>,
    index: Index,
    pub(super) owner: Owner,
    pub(super) work: Option<Work>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) address: Address,
    /// How far back the nearest earlier row with a lead is. A row's lead is its suspensions before it can be ruled out.
    pub(crate) back: u32,
    /// The sum of the leads of the earlier rows.
    pub(crate) leads: i64,
}

/// What is left to do before it can run.
pub(super) enum Work {
    Compile(Box<Draft>),
    /// Freeing the goals takes about as long as building them did.
    Drop(Vec<Vec<Goal>>),
}

pub(super) struct Draft {
    pub(super) conde: LongConde,
    pub(super) path: Path,
    pub(super) importer: Importer,
    /// The importer's words are good until the store's count of collections is past this.
    pub(super) collections: u64,
}

struct Argument {
    source: Register,
    /// What each row unifies it with first. The last rows may be missing.
    outlines: Vec<Option<Operand>>,
}

/// The rows as the index sees them.
struct Outlines<'a>(&'a Indexed, &'a Terms);

impl Indexed {
    pub(super) fn new(conde: LongConde, path: Path, retry: Point, is_profiled: bool) -> Indexed {
        Indexed {
            rows: vec![Row { address: Address(0), back: 1, leads: 0 }],
            longest_lead: 0,
            retry,
            is_profiled,
            arguments: Vec::new(),
            index: Index::new(0),
            owner: conde.owner,
            work: Some(Work::Compile(Box::new(Draft { conde, path, importer: Importer::default(), collections: 0 }))),
        }
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.work.is_none()
    }

    /// See [`Index::candidates`].
    pub(crate) fn candidates(
        &self,
        terms: &Terms,
        store: &mut Store,
        registers: &[Word],
        from: u32,
    ) -> Result<Word, Unready> {
        let argument = |index: usize| registers[usize::from(self.arguments[index].source.0)];
        self.index.candidates(&Outlines(self, terms), store, &argument, from)
    }

    /// Notes the next row, whose code is at `address`. The slots `unknown` hold nothing yet.
    pub(super) fn add_row(&mut self, terms: &mut Terms, block: &Block, unknown: Slots, address: Address) {
        let index = self.rows.len() - 1;
        block.demands(unknown, |Demand { test, source, pattern, .. }| {
            if test == Test::Equal && matches!(pattern, Pattern::Ground(_) | Pattern::Pair(_)) {
                let place = self.arguments.partition_point(|argument| argument.source < source);
                if self.arguments.get(place).is_none_or(|argument| argument.source != source) {
                    self.arguments.insert(place, Argument { source, outlines: Vec::new() });
                }
                let outlines = &mut self.arguments[place].outlines;
                outlines.resize(index + 1, None);
                outlines[index].get_or_insert_with(|| pattern.outline(terms, Slots::MAX));
            }
        });
        let (lead, Row { back, leads, .. }) = (block.lead() as u32, self.rows[index]);
        self.rows[index].address = address;
        self.longest_lead = self.longest_lead.max(lead);
        let back = if lead > 0 { 1 } else { back + 1 };
        room::push(&mut self.rows, Row { address: Address(0), back, leads: leads + i64::from(lead) });
    }

    /// Notes that it has all its rows.
    pub(super) fn end_rows(&mut self) {
        self.index = Index::new(self.arguments.len());
    }
}

impl Rows for Outlines<'_> {
    fn count(&self) -> usize {
        self.0.rows.len() - 1
    }

    fn shape(&self, store: &Store, row: usize, place: &Place) -> Shape {
        let (Outlines(conde, terms), mut path) = (self, place.path.iter());
        let mut outline = conde.arguments[place.argument].outlines.get(row).copied().flatten();
        let mut term = loop {
            match outline {
                Some(Operand::Atom(atom)) => break atom,
                Some(Operand::Constant(constant)) => break terms.constants[constant as usize],
                Some(Operand::Pair(pair)) => match path.next() {
                    Some(&side) => outline = Some(terms.pairs[pair as usize][side]),
                    None => return Shape::OpenPair,
                },
                _ => return Shape::Anything,
            }
        };
        for &side in path {
            if !term.is_pair() {
                return Shape::Nothing;
            }
            term = store.heap.split(term)[side];
        }
        Key::of(term, Key::LONGEST, |part| Node::on_heap(store, part)).map_or(Shape::Anything, Shape::Key)
    }
}
