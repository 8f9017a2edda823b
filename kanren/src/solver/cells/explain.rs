//! Why a line has no path, or none through a value: a minimal cut of its graph, after Graeme Gange, Peter Stuckey and
//! Radoslaw Szymanek, *MDD propagators with explanation* (2011).
//!
//! One pass marks the nodes that could still finish. Another goes on from the start over every value, lost or not,
//! and blames just those that would lead it to a marked node. Each visits only the edges of the nodes that it reaches.

use super::assignment::{Assignment, BITS, Lit, values_in};
use super::graph::Edge;
use crate::solver::meter::Meter;
use crate::solver::problem::CellId;

/// A line's graph, with its nodes numbered through all the layers.
#[derive(Clone)]
pub(super) struct Explainer {
    cells: Vec<CellId>,
    leaving: Adjacent,
    arriving: Adjacent,
    /// For each node, the last of the passes that came to it.
    marks: Vec<u32>,
    round: u32,
    /// The nodes that each pass has come to, layer by layer, and where the layers of the first begin.
    finishing: Vec<u32>,
    reached: Vec<u32>,
    bounds: Vec<usize>,
    values: Vec<u32>,
}

/// The edges of node `i` are `edges[bounds[i]..bounds[i + 1]]`, each a mask, its word, and the other node.
#[derive(Clone)]
struct Adjacent {
    bounds: Vec<u32>,
    edges: Vec<[u32; 3]>,
}

impl Explainer {
    /// Each layer comes with its cell, and the number of nodes before it.
    pub(super) fn new<'a>(layers: impl Iterator<Item = (CellId, u32, &'a [Edge])>) -> Explainer {
        let (mut cells, mut all, mut first) = (Vec::new(), Vec::new(), 0);
        for (cell, nodes, edges) in layers {
            cells.push(cell);
            all.extend(edges.iter().map(|&it| Edge {
                source: first + it.source,
                target: first + nodes + it.target,
                ..it
            }));
            first += nodes;
        }
        let nodes = first as usize + 1;
        let leaving = Adjacent::new(nodes, &all, |edge| (edge.source, edge.target));
        let arriving = Adjacent::new(nodes, &all, |edge| (edge.target, edge.source));
        let [marks, finishing, reached] = [(); 3].map(|()| vec![0; nodes + 1]);
        Explainer {
            cells,
            leaving,
            arriving,
            marks,
            round: 0,
            finishing,
            reached,
            bounds: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Adds false literals that leave no path, or none with the value of a false literal in a given layer.
    pub(super) fn explain(
        &mut self,
        denied: Option<(usize, Lit)>,
        known: &Assignment,
        into: &mut Vec<Lit>,
        meter: &mut Meter,
    ) {
        if self.round > u32::MAX - 2 {
            self.marks.fill(0);
            self.round = 0;
        }
        let time = denied.map_or(u32::MAX, |(_, lit)| known.variables[lit.variable()].position);
        let forced = |layer| denied.filter(|(own, _)| *own == layer).and_then(|(_, lit)| known.given_by(lit));
        self.mark_finishing(time, forced, known, meter);
        self.round += 1;
        let Explainer { cells, leaving, arriving, marks, round, finishing, bounds, reached, values } = self;
        let mut sources = 0..1;
        (reached[0], marks[0]) = (0, *round);
        for (layer, &cell) in cells.iter().enumerate() {
            let (literals, back) = (known.literals(cell), cells.len() - 1 - layer);
            values.clear();
            values.resize(known.words(cell).len(), 0);
            if let Some(value) = forced(layer) {
                allow_only(values, value);
            } else {
                for &node in bounds.get(back..back + 2).map_or(&[][..], |range| &finishing[range[0]..range[1]]) {
                    for &[mask, word, source] in arriving.of(node) {
                        values[word as usize] |= if marks[source as usize] == *round { mask } else { 0 };
                    }
                }
                // That the cell had one value says more briefly that it lacked several.
                let was_true = |lit: &Lit| known.is_true(*lit) && known.variables[lit.variable()].position < time;
                let is_several = values.iter().map(|mask| mask.count_ones()).sum::<u32>() > 1;
                if let Some(value) = literals.iter().take_while(|_| is_several).position(was_true) {
                    into.push(!literals[value]);
                    allow_only(values, value);
                } else {
                    for (word, cut) in values.iter_mut().enumerate() {
                        into.extend(values_in(word, *cut).map(|value| literals[value]));
                        *cut = !*cut;
                    }
                }
            }
            let mut found = sources.end;
            meter.spend(8 + 4 * sources.len());
            sources
                .clone()
                .for_each(|place| leaving.follow(reached[place], values, marks, *round, reached, &mut found));
            sources = sources.end..found;
            if sources.is_empty() {
                break;
            }
        }
    }

    /// Lists the nodes with a way to the end over the values that were left at that time.
    fn mark_finishing(
        &mut self,
        time: u32,
        forced: impl Fn(usize) -> Option<usize>,
        known: &Assignment,
        meter: &mut Meter,
    ) {
        let Explainer { cells, arriving, marks, round, finishing, bounds, values, .. } = self;
        (finishing[0], *round) = (arriving.bounds.len() as u32 - 2, *round + 1);
        bounds.clear();
        bounds.extend([0, 1]);
        for (layer, &cell) in cells.iter().enumerate().rev() {
            values.clear();
            values.extend_from_slice(&known.domains[known.words(cell)]);
            for (value, lit) in known.literals(cell).iter().enumerate() {
                values[value / BITS] |= u32::from(known.variables[lit.variable()].position >= time) << (value % BITS);
            }
            forced(layer).into_iter().for_each(|value| allow_only(values, value));
            let targets = bounds[bounds.len() - 2]..bounds[bounds.len() - 1];
            meter.spend(8 + known.literals(cell).len() + 6 * targets.len());
            let mut found = targets.end;
            targets
                .clone()
                .for_each(|place| arriving.follow(finishing[place], values, marks, *round, finishing, &mut found));
            if found == targets.end {
                break;
            }
            bounds.push(found);
        }
    }
}

impl Adjacent {
    fn new(nodes: usize, all: &[Edge], ends: impl Fn(&Edge) -> (u32, u32)) -> Adjacent {
        let (mut bounds, mut edges) = (vec![0; nodes + 1], vec![[0; 3]; all.len()]);
        all.iter().for_each(|edge| bounds[ends(edge).0 as usize] += 1);
        (0..nodes).for_each(|node| bounds[node + 1] += bounds[node]);
        for edge in all {
            let (own, other) = ends(edge);
            bounds[own as usize] -= 1;
            edges[bounds[own as usize] as usize] = [edge.mask, edge.word, other];
        }
        Adjacent { bounds, edges }
    }

    #[inline(always)]
    fn of(&self, node: u32) -> &[[u32; 3]] {
        &self.edges[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }

    /// Marks the nodes that the values lead to, and lists those that are new at the end of the first `found`.
    /// It does not branch on them, as that cannot be predicted.
    #[inline(always)]
    fn follow(&self, node: u32, values: &[u32], marks: &mut [u32], round: u32, list: &mut [u32], found: &mut usize) {
        for &[mask, word, other] in self.of(node) {
            let mark = &mut marks[other as usize];
            let is_new = (mask & values[word as usize] != 0) & (*mark != round);
            *mark = std::hint::select_unpredictable(is_new, round, *mark);
            list[*found] = other;
            *found += usize::from(is_new);
        }
    }
}

fn allow_only(values: &mut [u32], value: usize) {
    values.fill(0);
    values[value / BITS] = 1 << (value % BITS);
}
