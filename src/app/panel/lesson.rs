//! Homework: the Task tab, and the verdict in the quarter that the three pictures leave free.

use egui::{Label, Rect, RichText, ScrollArea, Ui, UiBuilder, pos2, vec2};

use super::widgets::{self, BAD, GOOD, WARNING};
use crate::app::Viewer;
use crate::app::canvas::Layout;
use crate::app::lesson::Lesson;
use crate::homework::{Exercise, Verdict, folder};
use crate::terminal::printable;

fn headline(ui: &mut Ui, lesson: &Lesson) {
    let color = lesson
        .verdict()
        .map_or(ui.visuals().text_color(), |verdict| if verdict.passed() { GOOD } else { WARNING });
    ui.label(RichText::new(lesson.headline()).heading().color(color));
}

pub(super) fn task(ui: &mut Ui, viewer: &mut Viewer) {
    let Some(lesson) = &viewer.lesson else { return };
    let exercise = lesson.exercise();
    ui.label(RichText::new(&exercise.summary).strong());
    ui.label(&exercise.task);
    ui.weak(format!("Edit {0}.vs and {0}.fs. Each save is checked.", folder::stem(exercise)));
    ui.add_space(6.0);
    headline(ui, lesson);
    for finding in lesson.verdict().into_iter().flat_map(|verdict| &verdict.findings) {
        ui.colored_label(BAD, &finding.mistake.title);
    }
    let has_passed = |exercise: &Exercise| lesson.verdict_on(exercise).is_some_and(Verdict::passed);
    let next = Exercise::all().iter().find(|other| !has_passed(other)).filter(|_| has_passed(exercise));
    let mut wanted = next.filter(|next| ui.button(format!("Next: {}", next.name)).clicked());

    widgets::heading(ui, "Hints");
    for (hint, number) in exercise.hints.iter().take(lesson.hints_given).zip(1..) {
        ui.label(format!("{number}. {hint}"));
    }
    let wants_hint = lesson.hints_given < exercise.hints.len()
        && ui.button(format!("Show hint {} of {}", lesson.hints_given + 1, exercise.hints.len())).clicked();

    widgets::heading(
        ui,
        &format!(
            "Progress: {} of {} passed",
            Exercise::all().iter().filter(|other| has_passed(other)).count(),
            Exercise::all().len()
        ),
    );
    widgets::grid(ui, "progress", |ui| {
        for other in Exercise::all() {
            wanted = ui
                .selectable_label(other.name == exercise.name, &other.name)
                .clicked()
                .then_some(other)
                .or(wanted);
            match lesson.verdict_on(other) {
                Some(verdict) => {
                    ui.colored_label(if verdict.passed() { GOOD } else { WARNING }, verdict.headline())
                }
                None => ui.weak("not started"),
            };
            ui.end_row();
        }
    });
    if wants_hint {
        viewer.next_hint();
    }
    wanted.into_iter().for_each(|exercise| viewer.set_exercise(exercise));
}

pub(super) fn verdict_pane(ui: &mut Ui, viewer: &Viewer, layout: &Layout) {
    let Some(lesson) = &viewer.lesson else { return };
    let size = layout.size() / layout.frame.pixel_ratio;
    let quarter = Rect::from_min_size(pos2(size.x, size.y), vec2(size.x, size.y)).shrink(12.0);
    if !quarter.is_positive() {
        return;
    }
    let ui = &mut ui.new_child(UiBuilder::new().id_salt("verdict").max_rect(quarter));
    headline(ui, lesson);
    let Some(verdict) = lesson.verdict() else { return };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if viewer.messages.has_errors() {
            ui.label("The panel shows the error. The picture is from the last save that compiled.");
        }
        for finding in &verdict.findings {
            ui.add_space(6.0);
            ui.label(RichText::new(&finding.mistake.title).strong().color(BAD));
            for (label, text) in finding.details() {
                ui.label(format!("{label}: {text}"));
            }
        }
        for note in verdict.all_notes() {
            ui.add_space(6.0);
            ui.label(printable(&note));
        }
        if let Some((on, probe)) = &verdict.worst {
            ui.add_space(6.0);
            ui.label(format!("The worst pixel of the check scenes, {on}:"));
            ui.add(Label::new(RichText::new(probe.to_string()).monospace()).wrap());
        }
    });
}
