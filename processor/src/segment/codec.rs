//! A segment as bytes: numbers in LEB128, and each list after its length.

use septet_air::{
    circuit::Cells,
    messages::{MemoryAccess, MemoryCell},
};
use septet_core::{MODULUS, Opcode};

use super::{Access, CodeRow, Segment, Tape};

impl Segment {
    /// Its encoding: some ten bytes a cycle.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { tape, accesses, merkle_paths, code, code_address, final_cells, previous_cell } =
            self;
        let mut writer = Writer::default();
        writer.list(tape.chunks(), |writer, chunk| writer.list(chunk, Writer::cells));
        writer.list(accesses, |writer, Access { message, old_time, old_word }| {
            writer.cells(message);
            writer.cells(old_time);
            writer.cells(old_word);
        });
        writer.list(merkle_paths, |writer, path| writer.list(path, Writer::cells));
        writer.list(code, |writer, CodeRow { opcode, children, slots, uses, hash_uses }| {
            writer.list(opcode.map(Opcode::value).as_slice(), Writer::cells);
            writer.cells(children);
            writer.cells(&[*slots, *uses]);
            writer.cells(hash_uses);
        });
        writer.cells(code_address);
        writer.list(final_cells, Writer::cells);
        writer.list(previous_cell.map(<[u64; 2]>::from).as_slice(), Writer::cells);
        writer.0
    }

    /// Decodes a segment, unless the bytes are none. Whether it is part of a true run shows only
    /// when its proof is verified.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let reader = &mut Reader(bytes);
        let access = |reader: &mut Reader| {
            let message: MemoryAccess<u64> = reader.cells()?;
            Some(Access { message, old_time: reader.cells()?, old_word: reader.cells()? })
        };
        let code_row = |reader: &mut Reader| {
            Some(CodeRow {
                opcode: reader.list(|reader| Opcode::from_value(reader.cells()?))?.pop(),
                children: reader.cells()?,
                slots: reader.cells()?,
                uses: reader.cells()?,
                hash_uses: reader.cells()?,
            })
        };
        let segment = Self {
            tape: Tape::from_chunks(reader.list(|reader| reader.list(Reader::cells))?)?,
            accesses: reader.list(access)?,
            merkle_paths: reader.list(|reader| reader.list(Reader::cells))?,
            code: reader.list(code_row)?,
            code_address: reader.cells()?,
            final_cells: reader.list(Reader::cells::<MemoryCell<u64>>)?,
            previous_cell: reader.list(Reader::cells::<[u64; 2]>)?.pop().map(Into::into),
        };
        reader.0.is_empty().then_some(segment)
    }
}

#[derive(Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    pub fn cells<C: Cells<Cell = u64>>(&mut self, cells: &C) {
        cells.write(&mut |mut number| {
            while number >= 0x80 {
                self.0.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.0.push(number as u8);
        });
    }

    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.cells(&(items.len() as u64));
        items.iter().for_each(|item| write(self, item));
    }
}

pub struct Reader<'a>(pub &'a [u8]);

impl Reader<'_> {
    /// A number below the modulus.
    fn number(&mut self) -> Option<u64> {
        let length = 1 + self.0.iter().take(10).position(|&byte| byte < 0x80)?;
        let digits = self.0.split_off(..length)?.iter();
        let number = digits.rfold(0u128, |number, &byte| number << 7 | u128::from(byte & 0x7f));
        u64::try_from(number).ok().filter(|&number| number < MODULUS)
    }

    pub fn cells<C: Cells<Cell = u64>>(&mut self) -> Option<C> {
        let mut is_whole = true;
        let cells = C::read(&mut || {
            self.number().unwrap_or_else(|| {
                is_whole = false;
                0
            })
        });
        is_whole.then_some(cells)
    }

    /// The length reserves nothing: each item must first be found in the bytes.
    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }
}
