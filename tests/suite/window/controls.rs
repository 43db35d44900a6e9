//! Finding the panel's controls by their labels, and working them with the real pointer.

use std::fs;

use super::desktop::Desktop;
use crate::support::eventually;

/// Left, top, right and bottom, in pixels.
pub type Place = [f64; 4];

impl Desktop<'_> {
    /// The role, label and place of each control that the window last drew.
    fn controls(&self) -> Vec<(String, String, Place)> {
        let parse = |line: &str| {
            let [role, label, place] = line.split('\t').collect::<Vec<_>>().try_into().ok()?;
            let place: Vec<f64> = place.split(' ').map(|number| number.parse().unwrap()).collect();
            Some((role.to_owned(), label.to_owned(), place.try_into().ok()?))
        };
        fs::read_to_string(self.sandbox.path("controls"))
            .unwrap_or_default()
            .lines()
            .filter_map(parse)
            .collect()
    }

    /// Waits for a control to be there, and to have stopped moving.
    #[track_caller]
    fn settle(&self, what: &str, find: impl Fn(&[(String, String, Place)]) -> Option<Place>) -> Place {
        let mut last = None;
        let found = eventually(|| find(&self.controls()).filter(|&place| last.replace(place) == Some(place)));
        found.unwrap_or_else(|| {
            panic!(
                "no `{what}` among {:#?}\n{}",
                self.controls().iter().map(|(_, label, _)| label).collect::<Vec<_>>(),
                self.log()
            )
        })
    }

    /// The first control of this role that is to the right of a row's name.
    #[track_caller]
    pub fn beside(&self, name: &str, role: &str) -> Place {
        self.settle(name, |controls| {
            let (.., [left, top, _, bottom]) =
                controls.iter().find(|(role, label, _)| role == "Label" && label == name)?;
            let in_row = controls.iter().filter(|(other, _, place)| {
                other == role && place[0] > *left && (place[1]..place[3]).contains(&((top + bottom) / 2.0))
            });
            in_row.map(|(.., place)| *place).min_by(|a, b| a[0].total_cmp(&b[0]))
        })
    }

    /// Clicks `share` of the way along a control.
    pub fn click_in(&self, [left, top, right, bottom]: Place, share: f64) {
        self.click_at([left + share * (right - left - 1.0), (top + bottom) / 2.0].map(|at| at.ceil() as u32));
    }

    pub fn click_at(&self, [x, y]: [u32; 2]) {
        self.xdotool(&format!("mousemove {x} {y} sleep 0.15 mousedown 1 sleep 0.15 mouseup 1 sleep 0.1"));
    }

    /// Clicks the button, tab, checkbox or menu entry with this label.
    #[track_caller]
    pub fn click(&self, label: &str) {
        let is_it = |(role, text, _): &&(String, String, Place)| {
            text == label && matches!(&**role, "Button" | "CheckBox")
        };
        self.click_in(self.settle(label, |controls| Some(controls.iter().find(is_it)?.2)), 0.5);
    }

    #[track_caller]
    pub fn pick(&self, menu: &str, entry: &str) {
        self.click_in(self.beside(menu, "ComboBox"), 0.5);
        self.click(entry);
    }

    /// Waits until the window has `text` in it.
    #[track_caller]
    pub fn reads(&self, text: &str) {
        self.settle(text, |controls| Some(controls.iter().find(|(_, label, _)| label.contains(text))?.2));
    }
}
