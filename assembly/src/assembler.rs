//! Takes a program through the stages.

use septet_core::{Kernel, Program};

use crate::{
    AssemblyError, ErrorKind, Library, Limits, Source,
    error::{Result, quote},
    instruction::check_bodies,
    link::{Linker, ProcedureId},
    lower::Lowering,
    scope::{Role, Scope},
    syntax::Span,
};

/// Turns sources into programs. It starts with no library, not even the standard one.
#[derive(Clone, Debug, Default)]
pub struct Assembler {
    libraries: Vec<Library>,
    kernel: Option<Source>,
    limits: Limits,
}

impl Assembler {
    /// An assembler with no library, an empty kernel and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets programs import the modules of a library.
    #[must_use]
    pub fn with_library(mut self, library: Library) -> Self {
        self.libraries.push(library);
        self
    }

    /// Sets the module whose exports `syscall` reaches. [`Self::assemble`] reports its errors.
    #[must_use]
    pub fn with_kernel(mut self, kernel: impl Into<Source>) -> Self {
        self.kernel = Some(kernel.into());
        self
    }

    /// Replaces the default limits.
    #[must_use]
    pub fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Assembles a program.
    pub fn assemble(&self, source: impl Into<Source>) -> Result<Program, AssemblyError> {
        let source = source.into();
        let end = source.text().trim_end().len() as u32;
        let no_entry = || source.error(Span { start: end, end }, ErrorKind::MissingEntry);
        self.assemble_from(&source, Role::Program, |scope| scope.entry.ok_or_else(no_entry))
    }

    /// Assembles one procedure of a program or a module, private or exported, as a program.
    #[doc(hidden)]
    pub fn assemble_procedure(
        &self,
        source: impl Into<Source>,
        name: &str,
    ) -> Result<Program, AssemblyError> {
        let source = source.into();
        let undefined =
            || source.error(Span::default(), ErrorKind::UndefinedProcedure(quote(name)));
        self.assemble_from(&source, Role::Either, |scope| scope.find(name).ok_or_else(undefined))
    }

    fn assemble_from(
        &self,
        source: &Source,
        role: Role<'static>,
        find_entry: impl FnOnce(&Scope<'_>) -> Result<usize>,
    ) -> Result<Program> {
        let mut linker =
            Linker::new(self.libraries.iter().map(Library::catalog).collect(), &self.limits);
        let mut lowering = Lowering::new(&self.limits);
        if let Some(kernel) = &self.kernel {
            lowering.kernel = assemble_kernel(kernel, &mut linker, &mut lowering)?;
        }

        let module = linker.load(source, role)?;
        let scope = linker.scope(module);
        check_bodies(&scope)?;
        let entry = ProcedureId { module, item: find_entry(&scope)? };
        linker.link(entry)?;
        lowering.lower_linked(&mut linker)?;
        self.add_procedures_found_by_hash(&mut linker, &mut lowering);

        // The rest of the program is only checked.
        linker.link_module(module)?;
        Ok(lowering.finish(entry))
    }

    /// A hash can name a library's procedure that the program never mentions.
    ///
    /// An embedded library is large, so it is searched only for a hash that the source spells out.
    fn add_procedures_found_by_hash<'a>(&'a self, linker: &mut Linker<'a>, code: &mut Lowering) {
        let (embedded, own): (Vec<_>, Vec<_>) =
            self.libraries.iter().partition(|library| library.is_embedded());
        for library in own.into_iter().chain(embedded) {
            if !(code.lacks_a_named_hash() || code.has_dynamic_call && !library.is_embedded()) {
                continue;
            }
            // A module may need a library that is not linked. That is no fault of this program.
            for (path, source) in library.modules() {
                let Ok(module) = linker.load(source, Role::Library(path)) else { continue };
                let mut exports = linker.scope(module).exports().into_iter();
                _ = exports.try_for_each(|item| linker.link(ProcedureId { module, item }));
                code.lower_what_assembles(linker);
            }
        }
    }
}

fn assemble_kernel<'a>(
    source: &'a Source,
    linker: &mut Linker<'a>,
    lowering: &mut Lowering,
) -> Result<Kernel> {
    let module = linker.load(source, Role::Kernel)?;
    let scope = linker.scope(module);
    check_bodies(&scope)?;
    linker.link_module(module)?;
    lowering.lower_linked(linker)?;
    let exports = scope.exports().into_iter().map(|item| ProcedureId { module, item });
    Kernel::new(exports.map(|id| lowering.digest(id)))
        .map_err(|error| scope.error(Span::default(), ErrorKind::Kernel(error)))
}
