//! Bytes to program.

use std::sync::Arc;

use septet_core::{
    DebugRequest, Decorator, Digest, Injector, Kernel, Opcode, Operation, Program, canonical,
    program::{Forest, Node, NodeId, Origin, OriginId, SourceFile, Span, SpanBuilder},
};

use super::{FormatError, MAGIC, PLAIN_INJECTORS, VERSION, decorator_tag, node_tag};

/// The inverse of [`encode`](super::encode). Any bytes are safe to read.
///
/// They may hold code that no source assembles to, and whose result a prover can choose, beside
/// source text that is not that code's. So trust the program only as far as whoever compiled it.
pub fn decode(bytes: &[u8]) -> Result<Program, FormatError> {
    let mut reader = Reader { rest: bytes.strip_prefix(MAGIC).ok_or(FormatError::Magic)? };
    let version = reader.number().ok_or(FormatError::Damaged)?;
    if version != VERSION {
        return Err(FormatError::Version(version));
    }
    let (body, checksum) = reader.rest.split_last_chunk::<32>().ok_or(FormatError::Damaged)?;
    if blake3::hash(&bytes[..bytes.len() - checksum.len()]) != *checksum {
        return Err(FormatError::Damaged);
    }
    Reader { rest: body }.program().ok_or(FormatError::Damaged)
}

/// Every item takes at least a byte, so no claimed length makes it allocate or loop for long.
struct Reader<'a> {
    rest: &'a [u8],
}

impl Reader<'_> {
    fn program(mut self) -> Option<Program> {
        let mut forest = Forest::default();
        let files =
            self.list(|reader, _| Some(Arc::new(SourceFile::new(reader.text()?, reader.text()?))))?;
        let origins =
            self.list(|reader, earlier| Some(forest.add_origin(reader.origin(&files, earlier)?)))?;
        let nodes = self.list(|reader, earlier| {
            let id = forest.add(reader.node(earlier, &origins)?, reader.optional(&origins)?);
            if reader.flag()? {
                forest.mark_procedure(id);
            }
            Some(id)
        })?;
        let root = self.one_of(&nodes)?;
        let kernel = Kernel::new(self.list(|reader, _| reader.digest())?).ok()?;
        self.rest.is_empty().then(|| Program::new(forest, root, kernel))
    }

    fn origin(&mut self, files: &[Arc<SourceFile>], earlier: &[OriginId]) -> Option<Origin> {
        let file = self.one_of(files)?;
        let bytes: std::ops::Range<u32> = self.number()?..self.number()?;
        file.text.get(bytes.start as usize..bytes.end as usize)?;
        Some(Origin::new(file, bytes, self.text()?, self.optional(earlier)?))
    }

    fn node(&mut self, earlier: &[NodeId], origins: &[OriginId]) -> Option<Node> {
        Some(match self.number()? {
            node_tag::SPAN => Node::Span(self.span(origins)?),
            node_tag::JOIN => Node::Join(self.one_of(earlier)?, self.one_of(earlier)?),
            node_tag::SPLIT => Node::Split(self.one_of(earlier)?, self.one_of(earlier)?),
            node_tag::LOOP => Node::Loop(self.one_of(earlier)?),
            node_tag::CALL => Node::Call(self.one_of(earlier)?),
            node_tag::SYSCALL => Node::SysCall(self.one_of(earlier)?),
            node_tag::DYN => Node::Dyn,
            node_tag::EXTERNAL => Node::External(self.digest()?),
            node_tag::EXEC => Node::Exec(self.one_of(earlier)?),
            _ => return None,
        })
    }

    fn span(&mut self, origins: &[OriginId]) -> Option<Span> {
        let mut span = SpanBuilder::default();
        for _ in 0..self.number::<u64>()? {
            let tag = self.number()?;
            match Opcode::from_value(tag) {
                Some(opcode) => span.push(self.operation(opcode)?, self.one_of(origins)?),
                None => span.decorate(self.decorator(tag)?, self.one_of(origins)?),
            }
        }
        Some(span.finish())
    }

    fn operation(&mut self, opcode: Opcode) -> Option<Operation> {
        Some(match opcode {
            Opcode::Push => Operation::push(canonical(self.number()?)?),
            Opcode::Accel => Operation::accel(self.number()?),
            _ if opcode.is_control() => return None,
            _ => Operation::with_error_code(opcode, self.number()?),
        })
    }

    fn decorator(&mut self, tag: u64) -> Option<Decorator> {
        use decorator_tag::*;
        Some(match tag {
            EVENT => Decorator::Event(self.number()?),
            TRACE => Decorator::Trace(self.number()?),
            PLAIN_INJECTOR => Decorator::Advice(self.one_of(&PLAIN_INJECTORS)?),
            MAP_VALUE => Decorator::Advice(Injector::MapValueToStack {
                include_len: self.flag()?,
                key_offset: self.number()?,
            }),
            HDWORD => {
                Decorator::Advice(Injector::HdwordToMap { domain: canonical(self.number()?)? })
            }
            STACK => Decorator::Debug(DebugRequest::Stack),
            STACK_TOP => Decorator::Debug(DebugRequest::StackTop(self.number()?)),
            MEMORY => Decorator::Debug(DebugRequest::Memory),
            MEMORY_RANGE => {
                Decorator::Debug(DebugRequest::MemoryRange(self.number()?, self.number()?))
            }
            LOCALS => Decorator::Debug(DebugRequest::Locals {
                first: self.number()?,
                last: self.number()?,
                count: self.number()?,
            }),
            _ => return None,
        })
    }

    /// `item` is given the items before it.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self, &[T]) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.number::<u32>()? {
            items.push(item(self, &items)?);
        }
        Some(items)
    }

    fn one_of<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.number::<usize>()?).cloned()
    }

    /// Zero for none, or one more than a position.
    fn optional<T: Copy>(&mut self, items: &[T]) -> Option<Option<T>> {
        match self.number::<usize>()?.checked_sub(1) {
            None => Some(None),
            Some(position) => items.get(position).copied().map(Some),
        }
    }

    fn flag(&mut self) -> Option<bool> {
        self.one_of(&[false, true])
    }

    fn text(&mut self) -> Option<Arc<str>> {
        let length = self.number()?;
        str::from_utf8(self.rest.split_off(..length)?).ok().map(Arc::from)
    }

    fn digest(&mut self) -> Option<Digest> {
        Digest::from_bytes(self.rest.split_off(..32)?.try_into().ok()?).ok()
    }

    fn number<T: TryFrom<u128>>(&mut self) -> Option<T> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = *self.rest.split_off_first()?;
            value |= u128::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return value.try_into().ok();
            }
        }
        None
    }
}
