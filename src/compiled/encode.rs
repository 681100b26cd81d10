//! Program to bytes.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    iter,
    sync::Arc,
};

use septet_core::{
    DebugRequest, Decorator, Injector, Program,
    program::{Forest, Node, OriginId, SourceFile, Span},
};

use super::{FormatError, MAGIC, PLAIN_INJECTORS, VERSION, decorator_tag, node_tag};

/// The bytes of a program, with the source that its failures will point at.
pub fn encode(program: &Program) -> Result<Vec<u8>, FormatError> {
    let forest = program.forest();
    let origins = used_origins(forest).into_iter().zip(0..).collect();
    let mut writer = Writer { bytes: MAGIC.to_vec(), origins };
    writer.numbers([VERSION]);
    writer.files_and_origins(forest);

    writer.numbers([forest.node_count() as u64]);
    for id in forest.node_ids() {
        writer.node(forest.node(id))?;
        writer.optional_origin(forest.node_origin(id));
        writer.numbers([u64::from(forest.find_procedure(forest.digest(id)) == Some(id))]);
    }
    let kernel = program.kernel().procedures();
    writer.numbers([program.root().index() as u64, kernel.len() as u64]);
    writer.bytes.extend(kernel.iter().flat_map(|digest| digest.to_bytes()));

    let checksum = blake3::hash(&writer.bytes);
    writer.bytes.extend(checksum.as_bytes());
    Ok(writer.bytes)
}

/// In the order in which they were added, so each follows the one at which it was inlined.
fn used_origins(forest: &Forest) -> BTreeSet<OriginId> {
    let mut used = BTreeSet::new();
    for id in forest.node_ids() {
        used.extend(forest.node_origin(id));
        if let Node::Span(span) = forest.node(id) {
            used.extend(span.origins());
            used.extend(span.decorations().iter().map(|decoration| decoration.origin));
        }
    }
    let with_inliners = |id| iter::successors(Some(id), |&id| forest.origin(id).inlined_at);
    used.into_iter().flat_map(with_inliners).collect()
}

struct Writer {
    bytes: Vec<u8>,
    /// The position of each origin in the file.
    origins: BTreeMap<OriginId, u64>,
}

impl Writer {
    fn numbers(&mut self, values: impl IntoIterator<Item = u64>) {
        for mut value in values {
            while value >= 0x80 {
                self.bytes.push(value as u8 | 0x80);
                value >>= 7;
            }
            self.bytes.push(value as u8);
        }
    }

    fn text(&mut self, text: &str) {
        self.numbers([text.len() as u64]);
        self.bytes.extend(text.as_bytes());
    }

    fn optional_origin(&mut self, origin: Option<OriginId>) {
        self.numbers([origin.map_or(0, |id| self.origins[&id] + 1)]);
    }

    fn files_and_origins(&mut self, forest: &Forest) {
        let origins: Vec<_> = self.origins.keys().map(|&id| forest.origin(id)).collect();
        let mut files: Vec<&SourceFile> = Vec::new();
        let mut positions = HashMap::new();
        for origin in &origins {
            positions.entry(Arc::as_ptr(&origin.file)).or_insert_with(|| {
                files.push(&origin.file);
                files.len() as u64 - 1
            });
        }
        self.numbers([files.len() as u64]);
        for file in files {
            self.text(&file.name);
            self.text(&file.text);
        }
        self.numbers([origins.len() as u64]);
        for origin in origins {
            let file = positions[&Arc::as_ptr(&origin.file)];
            self.numbers([file, origin.bytes.start.into(), origin.bytes.end.into()]);
            self.text(&origin.procedure);
            self.optional_origin(origin.inlined_at);
        }
    }

    fn node(&mut self, node: &Node) -> Result<(), FormatError> {
        self.numbers([match node {
            Node::Span(_) => node_tag::SPAN,
            Node::Join(..) => node_tag::JOIN,
            Node::Split(..) => node_tag::SPLIT,
            Node::Loop(_) => node_tag::LOOP,
            Node::Call(_) => node_tag::CALL,
            Node::SysCall(_) => node_tag::SYSCALL,
            Node::Dyn => node_tag::DYN,
            Node::External(_) => node_tag::EXTERNAL,
            Node::Exec(_) => node_tag::EXEC,
        }]);
        match node {
            Node::Span(span) => self.span(span)?,
            Node::External(digest) => self.bytes.extend(digest.to_bytes()),
            _ => self.numbers(node.children().into_iter().flatten().map(|id| id.index() as u64)),
        }
        Ok(())
    }

    /// Operations and decorators in the order in which they run, each followed by its origin.
    fn span(&mut self, span: &Span) -> Result<(), FormatError> {
        let (operations, decorations) = (span.operations(), span.decorations());
        self.numbers([(operations.len() + decorations.len()) as u64]);
        let mut decorations = decorations.iter().peekable();
        for index in 0..=operations.len() {
            while let Some(decoration) = decorations.next_if(|next| next.before == index) {
                self.decorator(decoration.decorator)?;
                self.numbers([self.origins[&decoration.origin]]);
            }
            if let Some(operation) = operations.get(index) {
                let origin = self.origins[&span.origins()[index]];
                self.numbers([operation.opcode().value(), operation.operand(), origin]);
            }
        }
        Ok(())
    }

    fn decorator(&mut self, decorator: Decorator) -> Result<(), FormatError> {
        use decorator_tag::*;
        let unknown = || FormatError::Decorator(format!("{decorator:?}"));
        match decorator {
            Decorator::Event(id) => self.numbers([EVENT, id.into()]),
            Decorator::Trace(id) => self.numbers([TRACE, id.into()]),
            Decorator::Advice(Injector::MapValueToStack { include_len, key_offset }) => {
                self.numbers([MAP_VALUE, include_len.into(), key_offset.into()]);
            }
            Decorator::Advice(Injector::HdwordToMap { domain }) => {
                self.numbers([HDWORD, domain.as_int()])
            }
            Decorator::Advice(injector) => {
                let position = PLAIN_INJECTORS.iter().position(|&plain| plain == injector);
                self.numbers([PLAIN_INJECTOR, position.ok_or_else(unknown)? as u64]);
            }
            Decorator::Debug(DebugRequest::Stack) => self.numbers([STACK]),
            Decorator::Debug(DebugRequest::StackTop(count)) => {
                self.numbers([STACK_TOP, count.into()])
            }
            Decorator::Debug(DebugRequest::Memory) => self.numbers([MEMORY]),
            Decorator::Debug(DebugRequest::MemoryRange(first, last)) => {
                self.numbers([MEMORY_RANGE, first.into(), last.into()]);
            }
            Decorator::Debug(DebugRequest::Locals { first, last, count }) => {
                self.numbers([LOCALS, first.into(), last.into(), count.into()]);
            }
            _ => return Err(unknown()),
        }
        Ok(())
    }
}
