//! Finds what each reference names, loading a library's module when it is first needed.

use std::{collections::HashMap, rc::Rc};

use septet_core::Digest;

use crate::{
    AssemblyError, ErrorKind, Limits, Source,
    catalog::Catalog,
    dialect,
    error::{Result, quote},
    instruction::check_bodies,
    scope::{Role, Scope},
    syntax::{self, Invocation, ItemKind, Span, StatementKind, Target, TargetKind},
};

/// Names a procedure, a re-export or a `begin` block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ProcedureId {
    pub module: usize,
    pub item: usize,
}

/// What a reference names.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Procedure(ProcedureId),
    Hash(Digest),
}

/// A procedure, and what each reference in it names, in source order.
pub(crate) struct Linked {
    pub id: ProcedureId,
    pub callees: Vec<(Callee, Span)>,
}

enum Visit {
    Open,
    Done,
    Failed(Rc<AssemblyError>),
}

pub(crate) struct Linker<'a> {
    libraries: Vec<&'a Catalog>,
    limits: &'a Limits,
    /// Set while a library is checked by itself: its references to others cannot be followed.
    only_namespace: Option<&'a str>,
    modules: Vec<Rc<Scope<'a>>>,
    module_by_path: HashMap<&'a str, usize>,
    kernel: Option<usize>,
    visits: HashMap<ProcedureId, Visit>,
    /// What has been linked and not yet taken. Callees come before their callers.
    linked: Vec<Linked>,
}

impl<'a> Linker<'a> {
    pub fn new(libraries: Vec<&'a Catalog>, limits: &'a Limits) -> Self {
        Self {
            libraries,
            limits,
            only_namespace: None,
            modules: Vec::new(),
            module_by_path: HashMap::new(),
            kernel: None,
            visits: HashMap::new(),
            linked: Vec::new(),
        }
    }

    /// Checks all of a library but its references to kernels and to other libraries.
    pub fn check_library(library: &'a Catalog, limits: &'a Limits) -> Result<()> {
        let mut linker = Self::new(vec![library], limits);
        linker.only_namespace = Some(&library.namespace);
        library.modules.iter().try_for_each(|(path, source)| {
            let module = linker.load(source, Role::Library(path))?;
            check_bodies(&linker.scope(module))?;
            linker.link_module(module)
        })
    }

    /// Parses a module, unless it is a library's and has been parsed.
    pub fn load(&mut self, source: &'a Source, role: Role<'a>) -> Result<usize> {
        if let Role::Library(path) = role
            && let Some(&module) = self.module_by_path.get(path)
        {
            return Ok(module);
        }
        let scope = Scope::new(source, role, self.limits)?;
        for item in &scope.items {
            if let ItemKind::Import { path, .. } = &item.kind {
                self.refuse_absent(&scope, &syntax::join_path(path), item.span)?;
            }
        }
        let module = self.modules.len();
        self.modules.push(Rc::new(scope));
        match role {
            Role::Library(path) => _ = self.module_by_path.insert(path, module),
            Role::Kernel => self.kernel = Some(module),
            Role::Program | Role::Either => {}
        }
        Ok(module)
    }

    pub fn scope(&self, module: usize) -> Rc<Scope<'a>> {
        Rc::clone(&self.modules[module])
    }

    /// The procedures linked since the last call, each after its callees.
    pub fn take_linked(&mut self) -> Vec<Linked> {
        std::mem::take(&mut self.linked)
    }

    pub fn link_module(&mut self, module: usize) -> Result<()> {
        let scope = self.scope(module);
        scope.callables.iter().try_for_each(|&item| self.link(ProcedureId { module, item }))
    }

    /// Links a procedure and all that it reaches.
    pub fn link(&mut self, root: ProcedureId) -> Result<()> {
        let mut path = Vec::new();
        self.search(root, &mut path).inspect_err(|error| {
            let error = Rc::new(error.clone());
            let failed = |(linked, _): (Linked, _)| (linked.id, Visit::Failed(Rc::clone(&error)));
            self.visits.extend(path.into_iter().map(failed));
        })
    }

    /// Searches depth first. `path` holds the open procedures, each with its next callee's index.
    fn search(&mut self, root: ProcedureId, path: &mut Vec<(Linked, usize)>) -> Result<()> {
        self.enter(root, path)?;
        while let Some((caller, next)) = path.last_mut() {
            let Some(&(callee, span)) = caller.callees.get(*next) else {
                self.visits.insert(caller.id, Visit::Done);
                self.linked.extend(path.pop().map(|(linked, _)| linked));
                continue;
            };
            *next += 1;
            let Callee::Procedure(callee) = callee else { continue };
            if matches!(self.visits.get(&callee), Some(Visit::Open)) {
                let scope = self.scope(caller.id.module);
                return Err(scope.error(span, self.recursion(callee, path)));
            }
            self.enter(callee, path)?;
        }
        Ok(())
    }

    fn enter(&mut self, id: ProcedureId, path: &mut Vec<(Linked, usize)>) -> Result<()> {
        match self.visits.get(&id) {
            Some(Visit::Failed(error)) => return Err(AssemblyError::clone(error)),
            Some(_) => return Ok(()),
            None => self.visits.insert(id, Visit::Open),
        };
        let depth = path.len();
        path.push((Linked { id, callees: Vec::new() }, 0));
        let scope = self.scope(id.module);
        for (invocation, target) in references(&scope, id.item) {
            let callee = self.resolve(id.module, invocation, target)?;
            path[depth].0.callees.extend(callee.map(|callee| (callee, target.span)));
        }
        Ok(())
    }

    fn recursion(&self, start: ProcedureId, path: &[(Linked, usize)]) -> ErrorKind {
        const MAX_SHOWN: usize = 8;
        let name = |id: ProcedureId| quote(&self.modules[id.module].full_name(id.item));
        let mut cycle = path.iter().map(|(linked, _)| linked.id).skip_while(|&id| id != start);
        let mut names: Vec<String> = cycle.by_ref().take(MAX_SHOWN).map(name).collect();
        names.extend(cycle.next().map(|_| "…".to_owned()));
        names.push(name(start));
        ErrorKind::Recursion(names.join(" -> "))
    }

    /// Gives `None` only for a reference that leaves `only_namespace`.
    fn resolve(
        &mut self,
        from: usize,
        invocation: Invocation,
        target: &Target<'a>,
    ) -> Result<Option<Callee>> {
        let scope = self.scope(from);
        let fail = |kind| scope.error(target.span, kind);
        let found = |module, item| Ok(Some(Callee::Procedure(ProcedureId { module, item })));
        let (path, name) = match &target.kind {
            TargetKind::Hash(digest) => return Ok(Some(Callee::Hash(*digest))),
            TargetKind::Local(name) if invocation == Invocation::SysCall => {
                let export = |kernel| Some((kernel, self.export(kernel, name.text)?));
                return match self.kernel.and_then(export) {
                    Some((kernel, item)) => found(kernel, item),
                    None if self.only_namespace.is_some() => Ok(None),
                    None => Err(fail(ErrorKind::NotInKernel(quote(name.text)))),
                };
            }
            TargetKind::Local(name) => {
                let undefined = || fail(ErrorKind::UndefinedProcedure(quote(name.text)));
                return found(from, scope.find(name.text).ok_or_else(undefined)?);
            }
            TargetKind::Imported(module, name) => (scope.import(*module)?, name.text),
            TargetKind::Absolute(path, name) => (&*syntax::join_path(path), name.text),
        };
        if self.only_namespace.is_some_and(|own| path.split("::").next() != Some(own)) {
            return Ok(None);
        }
        let module = self.find_module(&scope, path, target.span)?;
        match if module == from { scope.find(name) } else { self.export(module, name) } {
            Some(item) => found(module, item),
            None => {
                let older = dialect::procedure(path, name, &scope.quote(target.span));
                let missing = ErrorKind::NotExported { module: quote(path), name: quote(name) };
                Err(fail(older.unwrap_or(missing)))
            }
        }
    }

    fn export(&self, module: usize, name: &str) -> Option<usize> {
        let scope = &self.modules[module];
        scope.find(name).filter(|&item| scope.is_exported(item))
    }

    fn find_module(&mut self, user: &Scope<'a>, path: &str, span: Span) -> Result<usize> {
        if let Some(&module) = self.module_by_path.get(path) {
            return Ok(module);
        }
        self.refuse_absent(user, path, span)?;
        let mut candidates = self.libraries.iter().filter_map(|library| library.module(path));
        let Some((path, source)) = candidates.next() else {
            let unknown = ErrorKind::UnknownModule(quote(path));
            return Err(user.error(span, dialect::module(path).unwrap_or(unknown)));
        };
        if candidates.any(|(_, other)| other.text() != source.text()) {
            return Err(user.error(span, ErrorKind::AmbiguousModule(quote(path))));
        }
        self.load(source, Role::Library(path))
    }

    fn refuse_absent(&self, user: &Scope<'a>, path: &str, span: Span) -> Result<()> {
        if self.libraries.iter().any(|library| library.lacks(path))
            && self.libraries.iter().all(|library| library.module(path).is_none())
        {
            return Err(user.error(span, ErrorKind::AbsentModule(quote(path))));
        }
        Ok(())
    }
}

/// The references in an item, in source order.
fn references<'s, 'a>(scope: &'s Scope<'a>, item: usize) -> Vec<(Invocation, &'s Target<'a>)> {
    if let ItemKind::Reexport { target, .. } = &scope.items[item].kind {
        return vec![(Invocation::Exec, target)];
    }
    let statements = scope.procedure(item).into_iter().flat_map(|procedure| &procedure.body);
    statements
        .filter_map(|statement| match &statement.kind {
            StatementKind::Invoke(invocation, target) => Some((*invocation, target)),
            _ => None,
        })
        .collect()
}
