//! The Miden assembly compiler of the Septet VM.
//!
//! ```
//! let program = septet_assembly::Assembler::new().assemble("begin push.2 add.3 end")?;
//! println!("{}", program.hash());
//! # Ok::<(), septet_assembly::AssemblyError>(())
//! ```
//!
//! Text passes through four stages. `syntax` parses it, `scope` and `instruction` check each
//! module, `link` finds the procedures that a program reaches, and `lower` turns those into
//! blocks. No stage recurses on the shape of its input.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#![forbid(unsafe_code)]

mod assembler;
mod catalog;
mod dialect;
mod error;
mod excerpt;
mod instruction;
mod library;
mod limits;
mod link;
mod lower;
mod scope;
mod source;
mod span;
#[doc(hidden)]
pub mod syntax;
#[cfg(test)]
mod tests;
mod text;

pub use assembler::Assembler;
pub use error::{AssemblyError, ErrorKind};
pub use excerpt::Excerpt;
#[doc(hidden)]
pub use instruction::instruction_names;
pub use library::{Library, LibraryError};
pub use limits::Limits;
pub use source::Source;
pub use text::{TextError, decode_text};
