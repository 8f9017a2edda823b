//! Why a graph has no path, or none through a value: a minimal cut, after Graeme Gange, Peter Stuckey and Radoslaw
//! Szymanek, *MDD propagators with explanation* (2011).
//!
//! One pass marks the nodes that could still finish. Another goes on from the start over every value, lost or not,
//! and blames just those that would lead it to a marked node. Each visits only the edges of the nodes that it reaches.

use super::bits::{BITS, collect_set, members};
use super::graph::Edge;
use crate::kernel::{Past, Values};
use crate::literal::Literal;
use crate::meter::Meter;

/// A graph with its nodes numbered through all the layers.
pub(super) struct Explainer {
    leaving: Adjacent,
    arriving: Adjacent,
    /// For each node, the last of the passes that came to it.
    marks: Vec<u32>,
    pass: u32,
    /// The nodes that each pass has come to, layer by layer, and where the layers of the first begin.
    finishing: Vec<u32>,
    reached: Vec<u32>,
    bounds: Vec<usize>,
    /// The values that the pass may follow in the layer in hand.
    values: Vec<u32>,
}

/// The edges of node `i` are `edges[bounds[i]..bounds[i + 1]]`.
struct Adjacent {
    bounds: Vec<u32>,
    edges: Vec<HalfEdge>,
}

#[derive(Clone, Copy, Default)]
struct HalfEdge {
    mask: u32,
    word: u32,
    other: u32,
}

/// A layer, and the one value that is to be supposed in it.
type Forced = Option<(usize, usize)>;

impl Explainer {
    /// Each layer comes with the number of nodes before it.
    pub(super) fn new<'a>(layers: impl Iterator<Item = (u32, &'a [Edge])>) -> Explainer {
        let (mut all, mut first) = (Vec::new(), 0);
        for (nodes, edges) in layers {
            for &edge in edges {
                all.push(Edge { source: first + edge.source, target: first + nodes + edge.target, ..edge });
            }
            first += nodes;
        }
        let nodes = first as usize + 1;
        let leaving = Adjacent::new(nodes, &all, |edge| (edge.source, edge.target));
        let arriving = Adjacent::new(nodes, &all, |edge| (edge.target, edge.source));
        let (marks, finishing, reached) = (vec![0; nodes + 1], vec![0; nodes + 1], vec![0; nodes + 1]);
        Explainer { leaving, arriving, marks, pass: 0, finishing, reached, bounds: Vec::new(), values: Vec::new() }
    }

    /// Adds literals that leave no path.
    pub(super) fn explain(
        &mut self,
        cells: &[Values],
        forced: Forced,
        past: Past,
        causes: &mut Vec<Literal>,
        meter: &mut Meter,
    ) {
        if self.pass > u32::MAX - 2 {
            self.marks.fill(0);
            self.pass = 0;
        }
        self.mark_finishing(cells, forced, past, meter);
        self.pass += 1;
        let mut sources = 0..1;
        (self.reached[0], self.marks[0]) = (0, self.pass);
        for (layer, cell) in cells.iter().enumerate() {
            self.values.clear();
            self.values.resize(cell.literals.len().div_ceil(BITS), 0);
            match forced {
                Some((own, value)) if own == layer => allow_only(&mut self.values, value),
                _ => self.cut(cells.len() - 1 - layer, &cell.literals, past, causes),
            }
            let Explainer { leaving, marks, pass, reached, values, .. } = self;
            let mut found = sources.end;
            meter.spend(8 + 4 * sources.len());
            for place in sources.clone() {
                leaving.follow(reached[place], values, marks, *pass, reached, &mut found);
            }
            sources = sources.end..found;
            if sources.is_empty() {
                break;
            }
        }
    }

    /// Blames the values that lead from a reached node to a finishing one, in the layer that has so many after it.
    /// It leaves the others in `values`.
    #[inline]
    fn cut(&mut self, later: usize, literals: &[Literal], past: Past, causes: &mut Vec<Literal>) {
        let Explainer { arriving, marks, pass, finishing, bounds, values, .. } = self;
        for &node in bounds.get(later..later + 2).map_or(&[][..], |range| &finishing[range[0]..range[1]]) {
            for edge in arriving.of(node) {
                values[edge.word as usize] |= if marks[edge.other as usize] == *pass { edge.mask } else { 0 };
            }
        }
        // That the cell had one value says more briefly that it lacked several.
        let is_several = values.iter().map(|mask| mask.count_ones()).sum::<u32>() > 1;
        if is_several && let Some(value) = literals.iter().position(|&literal| past.holds(literal)) {
            causes.push(literals[value]);
            return allow_only(values, value);
        }
        for (word, cut) in values.iter_mut().enumerate() {
            for value in members(word, *cut) {
                causes.push(!literals[value]);
            }
            *cut = !*cut;
        }
    }

    /// Lists the nodes with a way to the end over the values that were left.
    fn mark_finishing(&mut self, cells: &[Values], forced: Forced, past: Past, meter: &mut Meter) {
        let Explainer { arriving, marks, pass, finishing, bounds, values, .. } = self;
        (finishing[0], *pass) = (arriving.bounds.len() as u32 - 2, *pass + 1);
        bounds.clear();
        bounds.extend_from_slice(&[0, 1]);
        for (layer, cell) in cells.iter().enumerate().rev() {
            collect_set(&cell.literals, |literal| !past.holds(!literal), values);
            if let Some((_, value)) = forced.filter(|(own, _)| *own == layer) {
                allow_only(values, value);
            }
            let targets = bounds[bounds.len() - 2]..bounds[bounds.len() - 1];
            meter.spend(8 + 2 * cell.literals.len() + 6 * targets.len());
            let mut found = targets.end;
            for place in targets.clone() {
                arriving.follow(finishing[place], values, marks, *pass, finishing, &mut found);
            }
            if found == targets.end {
                break;
            }
            bounds.push(found);
        }
    }
}

impl Adjacent {
    /// `ends` gives the node that an edge is listed under, and then its other one.
    fn new(nodes: usize, all: &[Edge], ends: fn(&Edge) -> (u32, u32)) -> Adjacent {
        let (mut bounds, mut edges) = (vec![0; nodes + 1], vec![HalfEdge::default(); all.len()]);
        for edge in all.iter() {
            bounds[ends(edge).0 as usize] += 1;
        }
        for node in 0..nodes {
            bounds[node + 1] += bounds[node];
        }
        for edge in all {
            let (own, other) = ends(edge);
            bounds[own as usize] -= 1;
            edges[bounds[own as usize] as usize] = HalfEdge { mask: edge.mask, word: edge.word, other };
        }
        Adjacent { bounds, edges }
    }

    #[inline(always)]
    fn of(&self, node: u32) -> &[HalfEdge] {
        &self.edges[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }

    /// Marks the nodes that the values lead to, and lists those that are new at the end of the first `found`.
    /// It does not branch on them, as that cannot be predicted.
    #[inline(always)]
    fn follow(&self, node: u32, values: &[u32], marks: &mut [u32], pass: u32, list: &mut [u32], found: &mut usize) {
        for &HalfEdge { mask, word, other } in self.of(node) {
            let mark = &mut marks[other as usize];
            let is_new = (mask & values[word as usize] != 0) & (*mark != pass);
            *mark = std::hint::select_unpredictable(is_new, pass, *mark);
            list[*found] = other;
            *found += usize::from(is_new);
        }
    }
}

fn allow_only(values: &mut [u32], value: usize) {
    values.fill(0);
    values[value / BITS] = 1 << (value % BITS);
}
