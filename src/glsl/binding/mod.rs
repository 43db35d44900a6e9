//! Binds a shader's uniforms and attributes to the scene's values. This module makes no OpenGL calls.
//!
//! `names` lists the standard names, and a [`Source`] is one of those values, possibly converted. The binding
//! of any other name is inferred in three steps:
//!
//! 1. `words` finds the ideas in a name, and `input` adds those of its struct, array and block.
//! 2. `flow` follows each input through both stages, and finds what it is multiplied by, compared with and
//!    added to.
//! 3. `choose` weighs both kinds of evidence, and gives each input a source and a reason.
//!
//! `decide` gives the user's explicit binds priority over all of that, and [`Bindings`] holds the result for
//! one program. `describe`, `warnings` and `unread` explain it to the student.

mod bindings;
mod bound_input;
mod choose;
mod decide;
mod describe;
mod fixed_function;
pub(crate) mod flow;
#[cfg(feature = "cli")]
mod guesses;
mod input;
pub(crate) mod names;
mod source;
mod unread;
#[cfg(feature = "cli")]
mod uploads;
mod warnings;
mod words;

pub(crate) use bindings::Bindings;
pub(crate) use bound_input::{Reason, UniformBinding, user_integers, user_numbers, variable_of};
pub(crate) use choose::{BoundValue, ends_of};
use choose::{Inferences, Known, Rules, Uncertainty, choose};
pub(crate) use describe::has_value;
use fixed_function::fixed_function;
pub(crate) use input::{Input, element_of, unindexed};
pub(crate) use source::{Conversion, Source};
pub(crate) use words::{Idea, Words};
#[cfg(feature = "cli")]
pub(crate) use {bound_input::LightingSpace, decide::check_source, guesses::Guess, uploads::Upload};
