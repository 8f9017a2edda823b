//! How many paths of each length lead to each state.
//!
//! The lengths are counted upwards and wanted downwards. Once the counts outgrow `ROOM`, only about the square root of
//! the lengths are kept, and those between are counted again when they are wanted.

use num_bigint::BigUint;

use super::Bundle;
use crate::collections::CollectVec;
use crate::diagnostic::Result;
use crate::{StateId, limits};

/// The states that paths of one length lead to, each with the number of those.
pub(super) type Layer = Vec<(StateId, BigUint)>;

/// The bytes within which every length is kept.
const ROOM: usize = 1 << 24;

pub(super) struct Counts {
    edges: Vec<Vec<Bundle>>,
    longest: Layer,
    length: usize,
    /// The layers of the shorter lengths that are multiples of `stride`, and their bytes.
    kept: Vec<Layer>,
    bytes: usize,
    stride: usize,
    /// The bytes that have been added up for one member.
    work: u64,
    /// For each state, a sum that is 0 between uses.
    sums: Vec<BigUint>,
}

impl Counts {
    pub(super) fn new(edges: Vec<Vec<Bundle>>, origins: impl Iterator<Item = StateId>) -> Counts {
        let (longest, sums) =
            (origins.map(|state| (state, 1u8.into())).collect_vec(), vec![BigUint::ZERO; edges.len()]);
        Counts { edges, longest, length: 0, kept: Vec::new(), bytes: 0, stride: 1, work: 0, sums }
    }

    pub(super) fn length(&self) -> usize {
        self.length
    }

    pub(super) fn longest(&self) -> &Layer {
        &self.longest
    }

    pub(super) fn renew_allowance(&mut self) {
        self.work = 0;
    }

    #[inline]
    pub(super) fn lengthen(&mut self) -> Result<()> {
        let added = |(state, paths): &(StateId, _)| self.edges[state.index()].len() as u64 * bytes(paths) as u64;
        self.work += self.longest.iter().map(added).sum::<u64>();
        limits::COUNTING_GIBIBYTES.check(self.work.div_ceil(1 << 30) as usize)?;
        let next = following(&self.edges, &self.longest, &mut self.sums);
        let layer = std::mem::replace(&mut self.longest, next);
        if self.length.is_multiple_of(self.stride) {
            self.bytes += layer_bytes(&layer);
            self.kept.push(layer);
        }
        self.length += 1;
        if self.bytes > ROOM && self.kept.len() > 2 * self.stride {
            let even_places = (0..self.kept.len()).step_by(2);
            self.kept = even_places.map(|place| std::mem::take(&mut self.kept[place])).collect_vec();
            (self.stride, self.bytes) = (2 * self.stride, self.kept.iter().map(layer_bytes).sum());
        }
        limits::COUNT_MEBIBYTES.check((self.bytes + self.stride * layer_bytes(&self.longest)) >> 20)
    }

    /// Visits the edges and the layer of each length below the longest, downwards.
    pub(super) fn for_each_shorter(&mut self, mut visit: impl FnMut(&[Vec<Bundle>], &Layer)) {
        for (place, first) in self.kept.iter().enumerate().rev() {
            let mut later: Vec<Layer> = Vec::new();
            for _ in 1..self.stride.min(self.length - place * self.stride) {
                later.push(following(&self.edges, later.last().unwrap_or(first), &mut self.sums));
            }
            while let Some(layer) = later.pop() {
                visit(&self.edges, &layer);
            }
            visit(&self.edges, first);
        }
    }
}

#[inline]
fn following(edges: &[Vec<Bundle>], layer: &Layer, sums: &mut [BigUint]) -> Layer {
    let mut reached = Vec::with_capacity(layer.len());
    for (state, paths) in layer {
        for bundle in &edges[state.index()] {
            let sum = &mut sums[bundle.target.index()];
            if *sum == BigUint::ZERO {
                reached.push(bundle.target);
            }
            bundle.add_paths(paths, sum);
        }
    }
    reached.iter().map(|&state| (state, std::mem::take(&mut sums[state.index()]))).collect_vec()
}

/// About what a count takes, with its entry and its allocation.
fn bytes(count: &BigUint) -> usize {
    64 + (count.bits() / 8) as usize
}

fn layer_bytes(layer: &Layer) -> usize {
    layer.iter().map(|(_, count)| bytes(count)).sum()
}
