//! The names of a general graph's vertices and labels.

use super::{Annotation, Graph};
use crate::{Result, annotations::GraphNames, error::fail};
use std::ffi::CStr;

impl Graph {
    fn names(&self) -> Option<&GraphNames> {
        if let Annotation::Names(names) = &self.annotation { Some(names) } else { None }
    }

    pub(crate) fn vertex_name_for_c(&self, vertex: u64) -> Result<Option<&CStr>> {
        self.check_vertex(vertex)?;
        self.names().map(|names| names.vertices.get("vertex", vertex)).transpose()
    }

    /// What a vertex was called, if the graph came from [`from_dot`](Self::from_dot), which has an example.
    pub fn vertex_name(&self, vertex: u64) -> Result<Option<&[u8]>> {
        Ok(self.vertex_name_for_c(vertex)?.map(CStr::to_bytes))
    }

    /// How many labels have names. That is 0 unless the graph came from [`from_dot`](Self::from_dot), and some label there
    /// was not one byte long. Otherwise the labels are the numbers below this.
    pub fn label_name_count(&self) -> u32 {
        self.names().map_or(0, |names| names.label_count as u32)
    }

    pub(crate) fn label_name_for_c(&self, label: u32) -> Result<&CStr> {
        let count = self.label_name_count();
        let Some(names) = self.names().filter(|_| label < count) else {
            fail!(OutOfRange, "there is no label {label} among the {count} that have names")
        };
        names.labels.get("label", label.into())
    }

    /// The name of one of those.
    pub fn label_name(&self, label: u32) -> Result<&[u8]> {
        self.label_name_for_c(label).map(CStr::to_bytes)
    }
}
