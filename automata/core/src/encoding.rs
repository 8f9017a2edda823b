//! A machine as bytes, so that a macro can put it in its output. Every number is an unsigned LEB128.

use crate::collections::CollectVec;
use crate::machine::Rows;
use crate::open::{Columns, Open, Run};
use crate::{Alphabet, Atom, Machine, StateId, SymbolId};

/// Stands where the number of binary tracks would.
const WORDS: u64 = 0;
/// So does this, before a base and its number of tracks.
const DIGITS: u64 = 0x7f;
/// And this, before the columns of an open machine and then its whole table.
const OPEN: u64 = 0x7e;
/// Stands where the length of a symbol's name, plus one, would.
const INTEGER: u64 = 0;

impl Machine {
    /// The bytes that `decode` turns back into this machine. The format may change with any version.
    #[doc(hidden)]
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        if let Some(Open { columns, table }) = self.open() {
            write(&mut bytes, OPEN);
            write_columns(&mut bytes, columns);
            bytes.append(&mut table.encode());
            return bytes;
        }
        match self.alphabet() {
            Alphabet::Numerals(tracks) => write(&mut bytes, *tracks as u64),
            Alphabet::Digits { base, tracks } => {
                write_all(&mut bytes, &[DIGITS, (*base).into(), *tracks as u64]);
            }
            Alphabet::Words(atoms) => {
                write(&mut bytes, WORDS);
                write(&mut bytes, atoms.len() as u64);
                atoms.iter().for_each(|atom| write_atom(&mut bytes, atom));
            }
        }
        for state in self.state_ids() {
            let row = self.row(state);
            write(&mut bytes, (row.len() as u64) << 1 | u64::from(self.is_accepting(state)));
            let is_full = row.len() == self.alphabet().size();
            for &(symbol, target) in row {
                if !is_full {
                    write(&mut bytes, symbol.0.into());
                }
                write(&mut bytes, target.0.into());
            }
        }
        bytes
    }

    /// The machine that `encode` wrote, in about linear time. It may panic on any other bytes.
    #[doc(hidden)]
    pub fn decode(mut bytes: &[u8]) -> Machine {
        let bytes = &mut bytes;
        let alphabet = match read(bytes) {
            OPEN => return Open { columns: read_columns(bytes), table: Machine::decode(bytes) }.into_machine(),
            WORDS => Alphabet::Words((0..read(bytes)).map(|_| read_atom(bytes)).collect_vec()),
            DIGITS => Alphabet::Digits { base: read(bytes) as u32, tracks: read(bytes) as usize },
            tracks => Alphabet::Numerals(tracks as usize),
        };
        let size = alphabet.size() as u64;
        let mut rows = Rows::new(alphabet);
        let mut row = Vec::new();
        while !bytes.is_empty() {
            let header = read(bytes);
            let length = header >> 1;
            row.clear();
            for place in 0..length {
                let symbol = if length == size { place } else { read(bytes) };
                row.push((SymbolId(symbol as u32), StateId(read(bytes) as u32)));
            }
            rows.push(header & 1 == 1, &row);
        }
        rows.finish()
    }
}

fn write_columns(bytes: &mut Vec<u8>, Columns { count, atoms, listed, runs }: &Columns) {
    write_all(bytes, &[*count as u64, atoms.len() as u64, runs.len() as u64]);
    for (atom, column) in atoms.iter().zip(listed) {
        write_atom(bytes, atom);
        write(bytes, column.0.into());
    }
    for &Run { first, last, column, is_named } in runs {
        write_all(bytes, &[first.into(), last.into(), column.0.into(), is_named.into()]);
    }
}

fn read_columns(bytes: &mut &[u8]) -> Columns {
    let (count, atoms, runs) = (read(bytes) as usize, read(bytes), read(bytes));
    let mut columns = Columns { count, ..Columns::default() };
    for _ in 0..atoms {
        columns.atoms.push(read_atom(bytes));
        columns.listed.push(SymbolId(read(bytes) as u32));
    }
    let character = |code: u64| char::from_u32(code as u32).unwrap_or_default();
    for _ in 0..runs {
        let (first, last) = (character(read(bytes)), character(read(bytes)));
        columns.runs.push(Run { first, last, column: SymbolId(read(bytes) as u32), is_named: read(bytes) == 1 });
    }
    columns
}

fn write_atom(bytes: &mut Vec<u8>, atom: &Atom) {
    match atom {
        Atom::Integer(value) => {
            write(bytes, INTEGER);
            write(bytes, value.cast_unsigned());
        }
        Atom::Symbol(name) => {
            write(bytes, name.len() as u64 + 1);
            bytes.extend_from_slice(name.as_bytes());
        }
    }
}

fn read_atom(bytes: &mut &[u8]) -> Atom {
    match read(bytes) {
        INTEGER => Atom::Integer(read(bytes).cast_signed()),
        length => {
            let name;
            (name, *bytes) = bytes.split_at(length as usize - 1);
            Atom::Symbol(String::from_utf8_lossy(name).into_owned())
        }
    }
}

fn write_all(bytes: &mut Vec<u8>, numbers: &[u64]) {
    numbers.iter().for_each(|&number| write(bytes, number));
}

#[inline(never)]
fn write(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read(bytes: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    while let [byte, rest @ ..] = *bytes {
        *bytes = rest;
        number |= u64::from(byte & 0x7f) << shift;
        if *byte < 0x80 {
            break;
        }
        shift += 7;
    }
    number
}
