//! The names that one module declares, and the checks that need no other module.

use std::collections::HashMap;

use septet_core::{Felt, FieldElement};

use crate::{
    AssemblyError, ErrorKind, Limits, Source,
    error::{Result, quote},
    syntax::{self, Item, ItemKind, Name, Operator, Procedure, Span, Term, Value},
};

/// What a module is for, which decides what it may contain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role<'a> {
    Program,
    Kernel,
    /// A program or a module, of which one procedure is run.
    Either,
    /// With the module's full path.
    Library(&'a str),
}

/// A parsed module with its names indexed and its constants evaluated.
pub(crate) struct Scope<'a> {
    pub source: &'a Source,
    pub role: Role<'a>,
    pub items: Vec<Item<'a>>,
    /// The item of each procedure, re-export and `begin`, in order.
    pub callables: Vec<usize>,
    pub entry: Option<usize>,
    procedures: HashMap<&'a str, usize>,
    imports: HashMap<&'a str, String>,
    constants: HashMap<&'a str, Felt>,
}

impl<'a> Scope<'a> {
    pub fn new(source: &'a Source, role: Role<'a>, limits: &Limits) -> Result<Self> {
        let items = syntax::parse(source, limits)?.items;
        let mut scope = Self {
            source,
            role,
            items: Vec::new(),
            callables: Vec::new(),
            entry: None,
            procedures: HashMap::new(),
            imports: HashMap::new(),
            constants: HashMap::new(),
        };
        for (index, item) in items.iter().enumerate() {
            scope.check_placement(item)?;
            scope.declare(index, item)?;
        }
        Ok(Self { items, ..scope })
    }

    fn check_placement(&self, item: &Item<'a>) -> Result<()> {
        use {ItemKind::*, Role::*};
        let (name, what, place, hint) = match (&item.kind, self.role) {
            (Procedure(syntax::Procedure { name, exported: true, .. }), Program)
            | (Reexport { name, .. }, Program) => {
                (name, "`export`", "in a program", "declare a program's procedures with `proc`")
            }
            (Reexport { name, .. }, Kernel) => {
                (name, "a re-export", "in a kernel", "export a procedure that runs it with `exec`")
            }
            (Entry(entry), Kernel | Library(_)) => {
                (&entry.name, "`begin`", "outside a program", "declare it with `export.<name>`")
            }
            _ => return Ok(()),
        };
        Err(self.error(name.span, ErrorKind::Misplaced { what, place, hint }))
    }

    fn declare(&mut self, index: usize, item: &Item<'a>) -> Result<()> {
        let (name, is_taken) = match &item.kind {
            ItemKind::Import { path, name } => {
                (name, self.imports.insert(name.text, syntax::join_path(path)).is_some())
            }
            ItemKind::Constant { name, terms } => {
                (name, self.constants.insert(name.text, self.evaluate(terms)?).is_some())
            }
            ItemKind::Procedure(Procedure { name, .. }) | ItemKind::Reexport { name, .. } => {
                self.callables.push(index);
                (name, self.procedures.insert(name.text, index).is_some())
            }
            ItemKind::Entry(entry) => {
                self.callables.push(index);
                (&entry.name, self.entry.replace(index).is_some())
            }
        };
        if is_taken {
            return Err(self.error(name.span, ErrorKind::Duplicate(quote(name.text))));
        }
        Ok(())
    }

    fn evaluate(&self, terms: &[Term<'a>]) -> Result<Felt> {
        const WELL_FORMED: &str = "the parser gives every operator two operands";
        let mut values: Vec<Felt> = Vec::new();
        for &term in terms {
            let value = match term {
                Term::Value(value) => self.value(value)?,
                Term::Operator(operator, span) => {
                    let right = values.pop().expect(WELL_FORMED);
                    let left = values.pop().expect(WELL_FORMED);
                    match operator {
                        Operator::Add => left + right,
                        Operator::Subtract => left - right,
                        Operator::Multiply => left * right,
                        _ if right == Felt::ZERO => {
                            return Err(self.error(span, ErrorKind::DivisionByZero));
                        }
                        Operator::Divide => left / right,
                        Operator::Quotient => Felt::new(left.as_int() / right.as_int()),
                    }
                }
            };
            values.push(value);
        }
        Ok(values.pop().expect(WELL_FORMED))
    }

    pub fn value(&self, value: Value<'_>) -> Result<Felt> {
        match value {
            Value::Number(number, _) => Ok(number),
            Value::Constant(Name { text, span }) => (self.constants.get(text).copied())
                .ok_or_else(|| self.error(span, ErrorKind::UndefinedConstant(quote(text)))),
        }
    }

    /// The full path of the module that is imported as `name`.
    pub fn import(&self, name: Name<'_>) -> Result<&str> {
        (self.imports.get(name.text).map(String::as_str))
            .ok_or_else(|| self.error(name.span, ErrorKind::NotImported(quote(name.text))))
    }

    /// The item of the procedure or re-export with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.procedures.get(name).copied()
    }

    pub fn is_exported(&self, item: usize) -> bool {
        self.procedure(item).is_none_or(|procedure| procedure.exported)
    }

    /// The items that other modules may name.
    pub fn exports(&self) -> Vec<usize> {
        self.callables.iter().copied().filter(|&item| self.is_exported(item)).collect()
    }

    /// The procedure that an item defines. A re-export defines none.
    pub fn procedure(&self, item: usize) -> Option<&Procedure<'a>> {
        match &self.items[item].kind {
            ItemKind::Procedure(procedure) | ItemKind::Entry(procedure) => Some(procedure),
            _ => None,
        }
    }

    /// What messages call an item.
    pub fn full_name(&self, item: usize) -> String {
        let (ItemKind::Procedure(Procedure { name, .. })
        | ItemKind::Entry(Procedure { name, .. })
        | ItemKind::Reexport { name, .. }
        | ItemKind::Import { name, .. }
        | ItemKind::Constant { name, .. }) = &self.items[item].kind;
        match self.role {
            Role::Library(path) => format!("{path}::{}", name.text),
            Role::Program | Role::Kernel | Role::Either => name.text.to_owned(),
        }
    }

    /// Some of the source, as a message may quote it.
    pub fn quote(&self, span: Span) -> String {
        quote(&self.source.text()[span.range()])
    }

    pub fn error(&self, span: Span, kind: ErrorKind) -> AssemblyError {
        self.source.error(span, kind)
    }
}
