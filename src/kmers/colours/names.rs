//! From the names of colours to their numbers.

use crate::{
    Error, Graph, Result,
    error::show_name,
    store::memory::{self, Grow},
};
use std::collections::HashMap;

impl Graph {
    /// The number of each of some colours, in one pass over all names. A name that no colour has is an error, which shows
    /// the nearest. [`Graph::select`] has an example.
    pub fn colours_named(&self, names: &[impl AsRef<[u8]>]) -> Result<Vec<u32>> {
        let colours = self.colours()?;
        let mut numbers = HashMap::new();
        for name in names {
            memory::entry(&mut numbers, name.as_ref())?.or_insert(None);
        }
        for colour in 0..colours.names.count() {
            if let Some(number) = numbers.get_mut(self.colour_name(colour)?) {
                *number = Some(colour);
            }
        }
        let mut found = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            found.try_push(numbers[name].ok_or_else(|| self.no_such_colour(name))?)?;
        }
        Ok(found)
    }

    /// Colours are often named by their files' paths, of which a user remembers a part. So a name that has that part is the nearest,
    /// and best in the same case.
    fn no_such_colour(&self, name: &[u8]) -> Error {
        let name = show_name(name);
        let wanted = name.to_lowercase();
        let all = (0..self.colour_count()).filter_map(|colour| self.colour_name(colour).ok().map(show_name));
        let distance = |other: &String| {
            let folded = other.to_lowercase();
            (!other.contains(&name), !folded.contains(&wanted), strsim::osa_distance(&wanted, &folded))
        };
        let nearest = all.min_by_key(distance).unwrap_or_default();
        Error::InvalidArgument(format!("there is no colour '{name}'; the nearest is '{nearest}'"))
    }
}
