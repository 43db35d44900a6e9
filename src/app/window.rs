//! The window: it hands events to the keys and the mouse, and draws when something has changed.

use std::path::Path;
use std::time::{Duration, Instant};

use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::Window;

use super::Viewer;
use super::clock::Clock;
use super::keys::{self, Request};
use super::messages::Topic;
use super::mouse::Mouse;
use crate::error::Result;
use crate::gl::{Framebuffer, Gl, GlWindow};
use crate::load::save;
use crate::render::{render_scene, setup_render_state};
use crate::scene::Frame;
use crate::terminal;

/// How often the files are looked at.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct AppWindow {
    viewer: Viewer,
    framebuffer: Option<Framebuffer>,
    msaa: u32,
    mouse: Mouse,
    modifiers: ModifiersState,
    title: String,
    is_hidden: bool,
    pub is_closing: bool,
    next_poll: Instant,
    next_frame: Instant,
    /// A little less than the screen's, so that a driver that waits for the screen sets the pace.
    frame_interval: Duration,
    window: GlWindow,
}

impl AppWindow {
    pub fn open(
        event_loop: &ActiveEventLoop,
        frame: Frame,
        msaa: u32,
        start: impl FnOnce(&Gl) -> Result<Viewer>,
    ) -> Result<Self> {
        let attributes = Window::default_attributes()
            .with_title("shadelab")
            .with_inner_size(LogicalSize::new(frame.width, frame.height));
        let window = GlWindow::new(event_loop, attributes)?;
        let mut viewer = start(&window.gl)?;
        viewer.clock = Clock::starting_at(frame.time);
        terminal::say("press h for the keys");
        let millihertz =
            window.window().current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
        window.window().request_redraw();
        Ok(Self {
            viewer,
            framebuffer: None,
            msaa,
            mouse: Mouse::default(),
            modifiers: ModifiersState::empty(),
            title: String::new(),
            is_hidden: false,
            is_closing: false,
            next_poll: Instant::now(),
            next_frame: Instant::now(),
            frame_interval: Duration::from_secs(950) / millihertz.unwrap_or(0).max(60_000),
            window,
        })
    }

    pub fn handle(&mut self, event: &WindowEvent) {
        let height = self.window.window().inner_size().height.max(1) as f32;
        let mut changed =
            self.mouse.handle(event, self.modifiers.shift_key(), height, &mut self.viewer.scene.camera);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.is_closing = true,
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::Occluded(hidden) => (self.is_hidden, changed) = (*hidden, true),
            WindowEvent::Resized(_) | WindowEvent::ScaleFactorChanged { .. } => {
                self.window.resize();
                changed = true;
            }
            // A Ctrl+S that was meant for the editor must not move a light.
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. }
                if event.state.is_pressed() && (self.modifiers - ModifiersState::SHIFT).is_empty() =>
            {
                match keys::process_key(&mut self.viewer, event, self.modifiers.shift_key()) {
                    Some(Request::Quit) => self.is_closing = true,
                    Some(Request::Help) => terminal::say(keys::help()),
                    Some(Request::Screenshot) => self.screenshot(),
                    None => changed = true,
                }
            }
            _ => {}
        }
        if changed {
            self.window.window().request_redraw();
        }
    }

    /// Does what is due, and returns when to be called next.
    pub fn idle(&mut self) -> Instant {
        let now = Instant::now();
        if now >= self.next_poll {
            self.next_poll = now + POLL_INTERVAL;
            if self.viewer.reload_changed() {
                self.window.window().request_redraw();
            }
        }
        if !self.viewer.is_moving() || self.is_hidden {
            return self.next_poll;
        }
        if now >= self.next_frame {
            self.next_frame = now + self.frame_interval;
            if self.window.window().is_minimized() != Some(true) {
                self.window.window().request_redraw();
            }
        }
        self.next_poll.min(self.next_frame)
    }

    pub fn draw(&mut self) {
        let drawn = self.try_draw();
        self.viewer.messages.post(Topic::Drawing, Vec::new(), drawn);
        self.update_title();
    }

    fn try_draw(&mut self) -> Result<()> {
        let (gl, size) = (&self.window.gl, self.window.window().inner_size());
        let Some(shaders) = self.viewer.shaders().filter(|_| size.width > 0 && size.height > 0) else {
            return Ok(());
        };
        let framebuffer = match self.framebuffer.take().filter(|old| old.size() == [size.width, size.height])
        {
            Some(old) => old,
            None => Framebuffer::new(gl, size.width, size.height, self.msaa)?,
        };
        let mut frame = Frame::new(size.width, size.height).at(self.viewer.clock.seconds());
        frame.pixel_ratio = self.window.window().scale_factor() as f32;

        framebuffer.bind();
        setup_render_state(gl);
        render_scene(gl, &self.viewer.scene, shaders, &frame);
        framebuffer.show(0, 0);
        self.framebuffer = Some(framebuffer);
        self.window.present()?;
        gl.check_errors()
    }

    fn screenshot(&mut self) {
        self.draw();
        let Some(framebuffer) = &self.framebuffer else { return };
        let saved = framebuffer.read().and_then(|picture| save::screenshot(&picture));
        self.viewer.messages.report(saved.map(|path| format!("wrote {}", path.display())));
    }

    fn update_title(&mut self) {
        let viewer = &self.viewer;
        let short =
            |path: &str| Path::new(path).file_name().unwrap_or_default().to_string_lossy().into_owned();
        let state = [(viewer.clock.is_paused(), " (paused)"), (viewer.messages.has_errors(), " (error)")];
        let state: String = state.iter().filter(|(holds, _)| *holds).map(|(_, text)| *text).collect();
        let title =
            format!("shadelab - {} - {}{state}", short(viewer.model_name()), short(&viewer.scene.shader));
        if title != self.title {
            self.window.window().set_title(&terminal::printable(&title));
            self.title = title;
        }
    }
}
