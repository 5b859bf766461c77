//! The project's targets. Each part notes those that it measures, and they are listed at the end.

use crate::measure::{row, table};
use std::sync::Mutex;

static NOTED: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn note(name: &str, figure: f64, bound: &str, target: f64, is_met: bool) {
    let line = format!("{name} | {figure:.3} | {bound} {target:.2} | {}", if is_met { "yes" } else { "NO" });
    NOTED.lock().unwrap().push(line);
}

pub fn at_most(name: &str, figure: f64, most: f64) {
    note(name, figure, "at most", most, figure <= most);
}

pub fn at_least(name: &str, figure: f64, least: f64) {
    note(name, figure, "at least", least, figure >= least);
}

pub fn list() {
    table("Targets", "target | measured | bound | met");
    NOTED.lock().unwrap().iter().for_each(|line| row!("{line}"));
}
