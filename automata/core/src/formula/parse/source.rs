//! A formula's text, with what its names stand for. An expansion writes these as constants.

/// A formula to parse.
#[derive(Clone, Copy, Default)]
pub struct Source<'a> {
    pub text: &'a str,
    /// With `None`, they are the formula's free names, in order of first appearance.
    pub parameters: Option<&'a [&'a str]>,
    /// The places of the parameters that are constants, whose values are given with each call.
    pub typed: &'a [usize],
}

/// A relation that a formula may call, by its name.
pub type Callees<'a> = &'a [(&'a str, Callee<'a>)];

#[derive(Clone, Copy)]
pub enum Callee<'a> {
    /// An encoded machine over binary numerals.
    Table(&'a [u8]),
    /// It is parsed anew for each call, and finds its own callees in the same list.
    Formula(Source<'a>),
}
