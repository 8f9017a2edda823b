//! A machine whose tracks have names.

use super::linear::Unknown;
use crate::construction::{Connective, Product, View, explore};
use crate::diagnostic::Result;
use crate::machine::Rows;
use crate::{Alphabet, Machine, StateId, SymbolId, limits};

/// A relation between only the unknowns that a part of a formula mentions, which keeps its alphabet small.
#[derive(Clone)]
pub(super) struct Relation {
    /// In ascending order.
    pub(super) tracks: Vec<Unknown>,
    pub(super) machine: Machine,
}

impl Relation {
    /// The relation of no unknowns that holds, or does not.
    pub(super) fn constant(holds: bool) -> Relation {
        let mut rows = Rows::new(Alphabet::Numerals(0));
        if holds {
            rows.push(true, &[(SymbolId::ZEROS, StateId(0))]);
        }
        Relation { tracks: Vec::new(), machine: rows.finish() }
    }

    pub(super) fn combine(&self, other: &Relation, connective: Connective) -> Result<Relation> {
        let tracks = self.tracks_with(&other.tracks)?;
        let alphabet = Alphabet::Numerals(tracks.len());
        let machine = Product { alphabet, left: self.view(&tracks), right: other.view(&tracks), connective }.build()?;
        Ok(Relation { tracks, machine })
    }

    pub(super) fn complement(self) -> Result<Relation> {
        Ok(Relation { machine: self.machine.complement()?, tracks: self.tracks })
    }

    /// What holds of the other unknowns for some values of these.
    pub(super) fn exists(mut self, bound: &[Unknown]) -> Result<Relation> {
        let keep: Vec<_> = (0..self.tracks.len()).filter(|&track| !bound.contains(&self.tracks[track])).collect();
        if keep.len() < self.tracks.len() {
            self.tracks.retain(|unknown| !bound.contains(unknown));
            self.machine = self.machine.project(&keep)?;
        }
        Ok(self)
    }

    /// The machine with these tracks, which include its own.
    pub(super) fn into_machine(self, tracks: &[Unknown]) -> Result<Machine> {
        if self.tracks == tracks {
            return Ok(self.machine);
        }
        let view = self.view(tracks);
        explore(Alphabet::Numerals(tracks.len()), self.machine.start(), |&state, row| {
            view.for_each_transition(state, |symbol, target| row.push((symbol, Some(target))));
            self.machine.accepts_in(state)
        })
    }

    pub(super) fn tracks_with<'a>(&'a self, more: impl IntoIterator<Item = &'a Unknown>) -> Result<Vec<Unknown>> {
        let mut tracks: Vec<_> = self.tracks.iter().chain(more).copied().collect();
        tracks.sort_unstable();
        tracks.dedup();
        limits::TRACKS.check(tracks.len())?;
        Ok(tracks)
    }

    /// The machine as one that reads these tracks, which include its own, and ignores the others.
    pub(super) fn view(&self, tracks: &[Unknown]) -> View<'_> {
        let places: Vec<_> =
            self.tracks.iter().filter_map(|own| tracks.iter().position(|track| track == own)).collect();
        View::new(&self.machine, &Alphabet::Numerals(tracks.len()), |symbol| Some(symbol.select(&places)))
    }
}
