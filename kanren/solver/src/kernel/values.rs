//! A literal for each value of a variable, so that a value can be taken out between the bounds.
//!
//! Each is a Boolean of its own. Once all events are handled, the literal of a value is true just if the variable is
//! fixed to it, and false if the value is out of bounds. Both bounds are values whose literals are not false.

use std::sync::Arc;

use kanren_automata_core::Int;

use super::domains::{Domains, Event, Propagation};
use super::reason::Reason;
use crate::literal::{Literal, Var, View};

/// A variable with its values, which are small and ascend. `literals[i]` says that it equals `values[i]`.
#[derive(Clone)]
pub(crate) struct Values {
    pub(crate) var: Var,
    pub(crate) values: Arc<[i64]>,
    pub(crate) literals: Arc<[Literal]>,
}

/// The variables that have such literals.
#[derive(Default)]
pub(super) struct Encodings {
    roles: Vec<Role>,
    encodings: Vec<Encoding>,
}

#[derive(Clone, Copy)]
enum Role {
    Plain,
    Encoded(u32),
    /// The Boolean of the value at this place of an encoding.
    Value {
        encoding: u32,
        place: u32,
    },
}

struct Encoding {
    values: Values,
    /// The word that counts the literals that are not false.
    size: usize,
}

impl Values {
    /// The place of the first value that is at least this.
    #[inline]
    fn place_from(&self, value: i64) -> usize {
        let guess = value.wrapping_sub(self.values[0]) as usize;
        if self.values.get(guess) == Some(&value) { guess } else { self.values.partition_point(|&it| it < value) }
    }

    #[inline]
    pub(crate) fn place(&self, value: i64) -> Option<usize> {
        Some(self.place_from(value)).filter(|&place| self.values.get(place) == Some(&value))
    }

    /// That the variable has this value.
    #[inline]
    pub(crate) fn literal(&self, value: i64) -> Literal {
        self.place(value).map_or(Literal::FALSE, |place| self.literals[place])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (i64, Literal)> {
        (0..self.values.len()).map(|place| (self.values[place], self.literals[place]))
    }
}

impl Encodings {
    /// The values are all that the variable may have, and include its bounds.
    pub(super) fn add(&mut self, var: Var, values: Arc<[i64]>, domains: &mut Domains) -> Values {
        let (low, high) = (values[0], values[values.len() - 1]);
        debug_assert!(domains.small_range(var) == Some((low, high)));
        // With one value, or two that are neighbours, the bounds say it all.
        if high - low <= 1 {
            let both = [var.view().at_most(low), var.view().at_least(high)];
            return Values { var, values, literals: if low == high { &[Literal::TRUE] } else { &both[..] }.into() };
        }
        let encoding = self.encodings.len() as u32;
        self.roles.resize(domains.vars().len(), Role::Plain);
        self.roles[var.index()] = Role::Encoded(encoding);
        let mut literals = Vec::with_capacity(values.len());
        for place in 0..values.len() as u32 {
            self.roles.push(Role::Value { encoding, place });
            literals.push(domains.add(Some(&Int::ZERO), Some(&Int::ONE)).is_true());
        }
        let values = Values { var, values, literals: literals.into() };
        let size = domains.add_words(&[values.values.len() as u64]);
        self.encodings.push(Encoding { values: values.clone(), size });
        values
    }

    #[inline]
    fn role(&self, var: Var) -> Role {
        self.roles.get(var.index()).copied().unwrap_or(Role::Plain)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Values> {
        self.encodings.iter().map(|encoding| &encoding.values)
    }

    /// The literals of a variable, if they are Booleans of their own.
    #[inline]
    pub(super) fn of(&self, var: Var) -> Option<&Values> {
        if let Role::Encoded(index) = self.role(var) { Some(&self.encodings[index as usize].values) } else { None }
    }

    /// If this is the Boolean of some variable's value, that variable.
    #[inline]
    pub(super) fn owner(&self, var: Var) -> Option<Var> {
        let Role::Value { encoding, .. } = self.role(var) else { return None };
        Some(self.encodings[encoding as usize].values.var)
    }

    /// The number of values that a variable has left.
    #[inline]
    pub(super) fn size(&self, var: Var, domains: &Domains) -> u64 {
        match self.role(var) {
            Role::Encoded(index) => domains.words()[self.encodings[index as usize].size],
            _ => domains.width(var).saturating_add(1),
        }
    }

    /// Keeps bounds and literals in step after an event.
    #[inline]
    pub(super) fn channel(&self, event: &Event, domains: &mut Domains) -> Propagation {
        let view = event.literal.view;
        match self.role(view.var()) {
            Role::Plain => Ok(()),
            Role::Encoded(index) => self.encodings[index as usize].raised(event, domains),
            Role::Value { encoding, place } if view.is_negated() => {
                self.encodings[encoding as usize].removed(place as usize, domains)
            }
            Role::Value { encoding, place } => self.encodings[encoding as usize].chosen(place as usize, domains),
        }
    }
}

impl Encoding {
    fn chosen(&self, place: usize, domains: &mut Domains) -> Propagation {
        let (value, chosen) = (self.values.values[place], self.values.literals[place]);
        for &other in self.values.literals.iter().filter(|&&other| other != chosen) {
            domains.imply(!other, chosen)?;
        }
        domains.imply(self.values.var.view().at_least(value), chosen)?;
        domains.imply(self.values.var.view().at_most(value), chosen)
    }

    #[inline]
    fn removed(&self, place: usize, domains: &mut Domains) -> Propagation {
        domains.write(self.size, domains.words()[self.size] - 1);
        let (value, view) = (self.values.values[place], self.values.var.view());
        if domains.bound(view).0 == value {
            self.tighten(view, domains)?;
        }
        if domains.bound(-view).0 == -value {
            self.tighten(-view, domains)?;
        }
        Ok(())
    }

    fn raised(&self, event: &Event, domains: &mut Domains) -> Propagation {
        let view = event.literal.view;
        for (value, literal) in self.ascending(view, event.old.0.max(1 - i64::MAX)) {
            if value >= event.literal.bound.0 {
                break;
            }
            domains.imply(!literal, view.at_least(value + 1))?;
        }
        self.tighten(view, domains)?;
        match domains.small_range(self.values.var) {
            Some((low, high)) if low == high => {
                domains.deduce(self.values.literal(low), &domains.bounds(self.values.var))
            }
            _ => Ok(()),
        }
    }

    /// Moves a bound on to a value that is not ruled out.
    fn tighten(&self, view: View, domains: &mut Domains) -> Propagation {
        let (bound, start) = (domains.current(view), domains.stored.len());
        let mut next = Literal::FALSE;
        for (value, literal) in self.ascending(view, bound.bound.0) {
            if !domains.is_false(literal) {
                next = view.at_least(value);
                break;
            }
            domains.stored.push(!literal);
        }
        if next == bound {
            return Ok(());
        }
        domains.stored.push(bound);
        domains.set(next, Reason::Stored { start: start as u32, end: domains.stored.len() as u32 })
    }

    /// The values of a view from `low` upwards, with their literals.
    #[inline]
    fn ascending(&self, view: View, low: i64) -> impl Iterator<Item = (i64, Literal)> {
        let Values { values, literals, .. } = &self.values;
        let (mut place, step, sign) = match view.is_negated() {
            false => (self.values.place_from(low), 1, 1),
            true => (self.values.place_from(1 - low).wrapping_sub(1), -1, -1),
        };
        std::iter::from_fn(move || {
            let item = (sign * values.get(place)?, literals[place]);
            place = place.wrapping_add_signed(step);
            Some(item)
        })
    }
}
