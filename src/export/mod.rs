#![allow(dead_code)]
mod tables;
pub(crate) use tables::{matrix_text, tab_text};
