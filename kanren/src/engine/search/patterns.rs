//! Matching a term against an operand without building that, and building one where a variable is to be bound.

use super::streams::Search;
use crate::engine::compiler::{Fill, Operand, Program, Register};
use crate::engine::heap::{Tag, Word};

/// An [`Operand`], or one of its kinds, for which an instruction has code of its own.
pub(super) trait Pattern {
    /// Unifies the term with it.
    fn matches(&self, search: &mut Search, program: &Program, term: Word) -> bool;

    /// Builds a term for the variable `target`, unless that occurs in it. [`Word::UNBOUND`] is no target.
    fn build(&self, search: &mut Search, program: &Program, target: Word) -> Option<Word>;
}

impl Pattern for Fill {
    #[inline(always)]
    fn matches(&self, search: &mut Search, _: &Program, term: Word) -> bool {
        search.put(self.register, term);
        true
    }

    #[inline(always)]
    fn build(&self, search: &mut Search, _: &Program, _: Word) -> Option<Word> {
        let var = search.store.var(search.store.vars.max(search.base + u32::from(self.offset)));
        search.put(self.register, var);
        Some(var)
    }
}

impl Pattern for Register {
    #[inline(always)]
    fn matches(&self, search: &mut Search, _: &Program, term: Word) -> bool {
        search.store.unify(search.get(*self), term)
    }

    #[inline(always)]
    fn build(&self, search: &mut Search, _: &Program, target: Word) -> Option<Word> {
        search.part(search.get(*self), target)
    }
}

impl Pattern for Operand {
    #[inline(always)]
    fn matches(&self, search: &mut Search, program: &Program, term: Word) -> bool {
        match self {
            Operand::Fill(fill) => fill.matches(search, program, term),
            Operand::New(fill) => {
                search.put(fill.register, term);
                // A younger variable must be bound to this one, and not the other way round.
                let number = search.base + u32::from(fill.offset);
                !(term.is_var() & (term > Word::new(Tag::Var, number))) || search.match_younger(number, term)
            }
            Operand::Atom(atom) => search.store.unify_atom(term, *atom),
            Operand::Register(register) => register.matches(search, program, term),
            Operand::Constant(constant) => search.store.unify(program.terms.constants[*constant as usize], term),
            Operand::Field(record, index) => search.store.unify(search.field(*record, *index), term),
            Operand::Pair(pair) => search.match_nested(program, term, &program.terms.pairs[*pair as usize]),
        }
    }

    #[inline(always)]
    fn build(&self, search: &mut Search, program: &Program, target: Word) -> Option<Word> {
        match self {
            Operand::Fill(fill) => fill.build(search, program, target),
            Operand::New(fill) => {
                let var = search.store.var(search.base + u32::from(fill.offset));
                search.put(fill.register, var);
                Some(var)
            }
            Operand::Atom(atom) => Some(*atom),
            Operand::Register(register) => register.build(search, program, target),
            Operand::Field(record, index) => search.build_field(*record, *index, target),
            Operand::Constant(constant) => Some(program.terms.constants[*constant as usize]),
            Operand::Pair(pair) => search.build_nested(program, &program.terms.pairs[*pair as usize], target),
        }
    }
}

impl Search {
    /// Unifies the term with a pair of two patterns.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn match_pair(
        &mut self,
        program: &Program,
        term: Word,
        head: &impl Pattern,
        tail: &impl Pattern,
    ) -> bool {
        let term = self.store.walk(term);
        if term.is_pair() {
            let parts = self.store.heap.split(term);
            return head.matches(self, program, parts[0]) && tail.matches(self, program, parts[1]);
        }
        self.bind_to_pair(program, term, head, tail)
    }

    /// Likewise for any operands. It follows their tails in a loop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn match_list<'a>(
        &mut self,
        program: &'a Program,
        mut term: Word,
        mut head: &'a Operand,
        mut tail: &'a Operand,
    ) -> bool {
        loop {
            term = self.store.walk(term);
            if !term.is_pair() {
                return self.bind_to_pair(program, term, head, tail);
            }
            let parts = self.store.heap.split(term);
            if !head.matches(self, program, parts[0]) {
                return false;
            }
            let Operand::Pair(pair) = *tail else { return tail.matches(self, program, parts[1]) };
            ([head, tail], term) = (program.terms.pairs[pair as usize].each_ref(), parts[1]);
        }
    }

    /// Unifies a walked term that is no pair with a pair of two patterns.
    #[inline(always)]
    fn bind_to_pair(&mut self, program: &Program, term: Word, head: &impl Pattern, tail: &impl Pattern) -> bool {
        term.is_var() && self.build_pair(program, head, tail, term).map(|pair| self.store.bind(term, pair)).is_some()
    }

    /// The operand as a term.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value(&mut self, program: &Program, operand: &Operand) -> Word {
        match *operand {
            Operand::Register(register) => self.get(register),
            _ => operand.build(self, program, Word::UNBOUND).unwrap_or(Word::NIL),
        }
    }

    #[inline(always)]
    pub(super) fn field(&self, record: Register, index: u32) -> Word {
        self.store.heap.field(self.get(record), index as usize)
    }

    #[cold]
    fn match_younger(&mut self, number: u32, term: Word) -> bool {
        let var = self.store.var(number);
        self.store.unify(var, term)
    }

    #[inline(never)]
    fn match_nested(&mut self, program: &Program, term: Word, [head, tail]: &[Operand; 2]) -> bool {
        self.match_list(program, term, head, tail)
    }

    /// A term that is to be part of the value of `target`.
    #[inline(always)]
    fn part(&mut self, term: Word, target: Word) -> Option<Word> {
        if term.is_ground() {
            return Some(term);
        }
        let term = self.store.walk(term);
        if target == Word::UNBOUND { Some(term) } else { self.store.without(target, term) }
    }

    #[inline(never)]
    fn build_field(&mut self, record: Register, index: u32, target: Word) -> Option<Word> {
        self.part(self.field(record, index), target)
    }

    #[inline(never)]
    fn build_nested(&mut self, program: &Program, [head, tail]: &[Operand; 2], target: Word) -> Option<Word> {
        self.build_pair(program, head, tail, target)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn build_pair(
        &mut self,
        program: &Program,
        head: &impl Pattern,
        tail: &impl Pattern,
        target: Word,
    ) -> Option<Word> {
        let (head, tail) = (head.build(self, program, target)?, tail.build(self, program, target)?);
        Some(self.store.heap.pair(head, tail))
    }
}
