//! A machine whose tracks have names.

use crate::collections::{CollectVec, sort_distinct};
use crate::construction::{Connective, Product, View, explore};
use crate::diagnostic::Result;
use crate::formula::arithmetic::Unknown;
use crate::machine::Rows;
use crate::{Alphabet, Machine, StateId, SymbolId, limits};

/// A relation between only the unknowns that a part of a formula mentions, which keeps its alphabet small.
#[derive(Clone, PartialEq)]
pub(crate) struct Relation {
    /// In ascending order.
    pub(crate) tracks: Vec<Unknown>,
    pub(crate) machine: Machine,
}

impl Relation {
    /// The relation of no unknowns that holds, or does not.
    pub(super) fn constant(base: u32, holds: bool) -> Result<Relation> {
        let mut rows = Rows::new(Alphabet::of_numerals(base, 0)?);
        if holds {
            rows.push(true, &[(SymbolId::ZEROS, StateId(0))]);
        }
        Ok(Relation { tracks: Vec::new(), machine: rows.finish() })
    }

    pub(super) fn base(&self) -> u32 {
        self.machine.alphabet().base().expect("a formula's machines read numerals")
    }

    /// The alphabet of these tracks, in this relation's base.
    pub(super) fn alphabet(&self, tracks: &[Unknown]) -> Result<Alphabet> {
        Alphabet::of_numerals(self.base(), tracks.len())
    }

    /// Whether it is the constant that holds.
    pub(super) fn is_everything(&self) -> bool {
        self.tracks.is_empty() && !self.machine.is_empty()
    }

    pub(super) fn and(&self, other: &Relation) -> Result<Relation> {
        match (self.is_everything(), other.is_everything()) {
            (true, _) => Ok(other.clone()),
            (_, true) => Ok(self.clone()),
            _ => self.combine(other, Connective::And),
        }
    }

    pub(super) fn combine(&self, other: &Relation, connective: Connective) -> Result<Relation> {
        let tracks = self.tracks_with(&other.tracks)?;
        let (left, right) = (self.view(&tracks)?, other.view(&tracks)?);
        let machine = Product { alphabet: self.alphabet(&tracks)?, left, right, connective }.build()?;
        Ok(Relation { tracks, machine })
    }

    pub(super) fn complement(self) -> Result<Relation> {
        Ok(Relation { machine: self.machine.complement()?, tracks: self.tracks })
    }

    /// What holds of the other unknowns for some values of these.
    pub(super) fn exists(mut self, bound: &[Unknown]) -> Result<Relation> {
        let keep = (0..self.tracks.len()).filter(|&track| !bound.contains(&self.tracks[track])).collect_vec();
        if keep.len() < self.tracks.len() {
            self.tracks.retain(|unknown| !bound.contains(unknown));
            self.machine = self.machine.project(self.base(), &keep)?;
        }
        Ok(self)
    }

    /// The machine with these tracks, which include its own.
    pub(crate) fn into_machine(self, tracks: &[Unknown]) -> Result<Machine> {
        if self.tracks == tracks {
            return Ok(self.machine);
        }
        let view = self.view(tracks)?;
        explore(self.alphabet(tracks)?, self.machine.start(), |&state, row| {
            view.for_each_transition(state, |symbol, target| row.push((symbol, Some(target))));
            self.machine.accepts_in(state)
        })
    }

    pub(super) fn tracks_with(&self, more: &[Unknown]) -> Result<Vec<Unknown>> {
        let mut tracks = self.tracks.clone();
        tracks.extend_from_slice(more);
        sort_distinct(&mut tracks);
        limits::TRACKS.check(tracks.len())?;
        Ok(tracks)
    }

    /// The machine as one that reads these tracks, which include its own, and ignores the others.
    pub(super) fn view(&self, tracks: &[Unknown]) -> Result<View<'_>> {
        let places = self.tracks.iter().filter_map(|own| tracks.iter().position(|track| track == own)).collect_vec();
        let base = self.base();
        Ok(View::new(&self.machine, &self.alphabet(tracks)?, &|symbol| Some(symbol.select(base, &places))))
    }
}
