//! Tries each piece of advice before a warning gives it.

use super::image::light_of;
use super::look::Look;
use super::{Fitting, Rebinding, UniformId};
use crate::diagnostic::Diagnostic;
use crate::glsl::binding::{BoundValue, Reason, element_of, unindexed};

const ANOTHER_SENSE: &str = "this shader uses standard names in another sense";

impl Fitting<'_> {
    /// Takes the advice for the standard names that the shader uses in another sense, so that the later steps judge the
    /// image that the user will have.
    pub(super) fn follow_the_objections(&mut self) {
        let objected = self.firsts(|own| own.reason == Reason::Name && own.uncertainty.is_some());
        let advised = |&id: &UniformId| Some(self.set(id, self.bindings.advice_for(self.binding(id))?));
        let changes = objected.iter().filter_map(advised).flatten().collect();
        if !self.keep_if(changes, ANOTHER_SENSE, Look::is_no_worse_than) {
            self.fitted.withheld.extend(objected);
        }
    }

    pub(super) fn advise(&mut self) {
        self.give_one_line();
        let has_an_inferred_light = self
            .open
            .iter()
            .any(|&id| light_of(&self.values[id]).is_some() && self.binding(id).reason != Reason::Name);
        if let Some(fault) = self.look.fault().filter(|_| has_an_inferred_light) {
            let warning = Diagnostic::warning(format!("{fault}, with every binding that was tried"));
            self.fitted.remarks.push(warning.help("`shadelab uniforms` shows what each input gets; compare that with what the shader's own program uploads"));
        }
        if !self.look.is_black() {
            let values = self.unknowns().into_iter().filter_map(|id| Some((id, self.values[id].clone()?)));
            self.fitted.harmless = values.collect();
        }
        for id in self.firsts(|own| own.reason != Reason::Name) {
            let Some(other) = self.bindings.advice_for(self.binding(id)) else { continue };
            if self.look_with(&self.set(id, other)).is_some_and(|look| self.look.is_better_than(&look)) {
                self.fitted.withheld.extend(self.elements(id));
            }
        }
    }

    /// One warning with all the advice, unless it is one bind that has a warning already.
    fn give_one_line(&mut self) {
        let mut ids = Vec::from_iter(self.advice.iter().map(|own| own.0.0));
        ids.sort_unstable();
        ids.dedup();
        let flags = self.flags(&ids);
        let mut problems = Vec::from_iter(self.advice.iter().map(|own| own.1));
        problems.dedup();
        let Some((first, others)) = problems.split_first() else { return };
        if problems == [ANOTHER_SENSE] && flags.len() == 1 {
            return;
        }
        let lead = if self.look.is_sound() {
            "this has been tried, and settles it"
        } else {
            "this has been tried, and helps"
        };
        let warning =
            others.iter().fold(Diagnostic::warning(*first), |warning, other| warning.noting(*other));
        self.fitted.remarks.push(warning.help(format!("{lead}: {}", flags.join(" "))));
        self.fitted.withheld.extend(ids);
    }

    /// The flags that give these uniforms their values, with one for a whole array where that does the same.
    fn flags(&self, ids: &[UniformId]) -> Vec<String> {
        let flag = |name: &str, (id, value): &Rebinding| match value {
            BoundValue::Numbers(numbers) => {
                let kind = self.binding(*id).kind;
                let whole = BoundValue::Numbers(kind.convert(numbers, 1.0)[..kind.components()].to_vec());
                format!("--uniform {name}={whole}")
            }
            _ => format!("--bind {name}={value}"),
        };
        let mut flags = Vec::new();
        for &id in ids {
            let (name, first) = (&self.binding(id).name, self.elements(id)[0]);
            let (Some(value), Some(of_the_first)) = (self.values[id].clone(), self.values[first].clone())
            else {
                continue;
            };
            let is_whole =
                self.set(first, of_the_first).into_iter().all(|(id, value)| self.values[id] == Some(value));
            if !is_whole {
                flags.push(flag(name, &(id, value)));
            } else if element_of(name) == 0 {
                flags.push(flag(&unindexed(name), &(id, value)));
            }
        }
        flags
    }
}
