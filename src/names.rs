//! The names by which users choose a value of an enum, such as `min-plus`.
//!
//! Each enum lists its names once, beside its definition. This module is public only so that the
//! command line and the Python extension can share them. It is not part of the stable interface.

/// One value of an enum, as users name it.
pub struct Name<T> {
    pub value: T,
    pub name: &'static str,
    /// Other spellings that the command line accepts.
    pub aliases: &'static [&'static str],
    /// A description for `--help`, or empty if the name says it all.
    pub help: &'static str,
}

impl<T: Copy> Name<T> {
    pub(crate) const fn new(value: T, name: &'static str) -> Self {
        Self { value, name, aliases: &[], help: "" }
    }

    pub(crate) const fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub(crate) const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }
}

/// An enum whose values users choose by name.
pub trait Named: Copy + PartialEq + 'static {
    /// Every value, in the order in which help texts list them.
    const NAMES: &[Name<Self>];
}

/// The name of `value`.
pub(crate) fn name_of<T: Named>(value: T) -> &'static str {
    T::NAMES.iter().find(|entry| entry.value == value).map_or("", |entry| entry.name)
}
