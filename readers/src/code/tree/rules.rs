//! What the nodes of a tree mean where languages differ. Each front end states all of it, since no
//! rule has a default.

use super::known::Library;

/// What assigning an array, and writing to it, means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// Its elements are references: a list of Python's, or an array of JavaScript's, Java's or C's.
    List,
    /// A list that cannot be written.
    Tuple,
    /// NumPy's array and Maple's matrix: shared like a list, with elements that are copied in.
    Dense,
    /// It is copied whenever it is assigned, as in MATLAB, Rust and C++'s containers.
    Owned,
}

#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub library: Library,
    /// What a refusal says can be done about it.
    pub way_on: &'static str,

    /// A block has names of its own, and an assignment goes to the nearest variable of its name.
    pub has_block_scopes: bool,
    /// A new variable hides the older one of its name already in its own initial value.
    pub declares_before_value: bool,
    /// Each pass of a loop has variables of its own, which a closure keeps.
    pub renews_loop_variables: bool,
    /// A function sees the variables around it.
    pub sees_outer_variables: bool,
    /// A default is made once, when its function is defined.
    pub binds_defaults_early: bool,
    pub ignores_extra_arguments: bool,
    /// Before a function, a name that nothing defines is a package or a type.
    pub has_packages: bool,
    /// A name with no value is a symbol, and all that holds it changes when it is assigned.
    pub has_symbols: bool,

    /// Variables have types, and whole numbers overflow and divide with a remainder.
    pub has_types: bool,
    /// A remainder has the sign of what is divided.
    pub has_signed_remainders: bool,
    /// A shift first cuts a number to 32 bits.
    pub cuts_before_shift: bool,
    /// `a < b < c` is two comparisons.
    pub chains_comparisons: bool,
    /// There are two values for nothing, which only some comparisons tell apart.
    pub has_two_nothings: bool,
    /// An entry may be a block, which `+=` changes under all its names and `*` multiplies element
    /// by element.
    pub entries_may_be_blocks: bool,
    /// A value is passed as it is, and giving a reference a new name moves it.
    pub moves_references: bool,

    pub first_index: usize,
    /// An index below 0 counts from the end.
    pub counts_from_end: bool,
    /// Of an array that is written out, of a tuple, of an input, and of what a library makes.
    pub list_storage: Storage,
    pub tuple_storage: Storage,
    pub input_storage: Storage,
    pub matrix_storage: Storage,
    /// Every value is a matrix, through which a single index runs column by column.
    pub has_only_matrices: bool,
    /// A matrix that is given one side is a square.
    pub one_side_is_square: bool,
    /// Round brackets may hold indices: of any array, or only of an object of a class.
    pub has_round_indices: bool,
    pub indexes_only_classes_so: bool,
    /// An array comes to be when it is first written.
    pub makes_arrays_on_write: bool,
    /// An empty list grows as it is written.
    pub grows_lists: bool,
    /// A new array holds zeros.
    pub fills_with_zeros: bool,
    /// An array counts as true, and is no operand of a product.
    pub arrays_are_addresses: bool,
    /// A loop over an array gets its elements, and not references or columns.
    pub loops_over_elements: bool,
}
