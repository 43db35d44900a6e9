//! A screen of its own for each test, with the binary's window on it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::process::{Command, Stdio};

use shadelab::image::{Rgb, RgbImage, imageops};

use crate::support::{Process, Sandbox, agreement, eventually, matches};

/// Starts Xvfb, which keeps its screen in a file of the sandbox, and gives the display's name.
pub fn x_server(sandbox: &Sandbox) -> (Process, String) {
    let mut server = Command::new("Xvfb");
    server.args("-displayfd 1 -screen 0 2000x1500x24 -nolisten tcp -nocursor -noreset -fbdir".split(' '));
    server.arg(sandbox.path("")).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = Process(server.spawn().expect("Xvfb is installed"));
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (server, format!(":{number}"))
}

pub struct Desktop<'a> {
    pub sandbox: &'a Sandbox,
    pub app: Process,
    _server: Process,
    display: String,
    window: String,
}

impl<'a> Desktop<'a> {
    /// Runs `shadelab LINE`, and waits for its window, which lies at the screen's top left.
    pub fn open(sandbox: &'a Sandbox, line: &str) -> Self {
        let (server, display) = x_server(sandbox);
        let app = sandbox.spawn(line, &[("DISPLAY", &display), ("SHADELAB_CONTROL_MAP", "controls")]);
        let mut desktop = Self { sandbox, app, _server: server, display, window: String::new() };
        let found = eventually(|| {
            desktop.xdotool("search --onlyvisible --name ^shadelab.-").lines().next().map(str::to_owned)
        });
        desktop.window = found.unwrap_or_else(|| panic!("no window:\n{}", desktop.log()));
        desktop.xdotool("windowfocus --sync @");
        desktop
    }

    /// Runs xdotool. `@` stands for the window.
    pub fn xdotool(&self, line: &str) -> String {
        let words = line.split(' ').map(|word| if word == "@" { &self.window } else { word });
        let output = Command::new("xdotool")
            .args(words)
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is installed");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    pub fn keys(&self, keys: &str) {
        self.xdotool(&format!("key {keys}"));
    }

    pub fn drag(&self, button: u8, from: [u32; 2], to: [u32; 2]) {
        let [from, to] = [from, to].map(|[x, y]| format!("mousemove {x} {y} sleep 0.15"));
        self.xdotool(&format!("{from} mousedown {button} sleep 0.15 {to} mouseup {button}"));
    }

    /// All that the binary has printed.
    pub fn log(&self) -> String {
        self.sandbox.read("log")
    }

    /// The top left of the screen, read from the file in which Xvfb keeps it.
    pub fn screen(&self, width: u32, height: u32) -> RgbImage {
        let xwd = fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(xwd.as_chunks().0[index]) as usize;
        let (start, stride) = (field(0) + 12 * field(19), field(12));
        RgbImage::from_fn(width, height, |x, y| {
            Rgb([2, 1, 0].map(|channel| xwd[start + y as usize * stride + 4 * x as usize + channel]))
        })
    }

    #[track_caller]
    pub fn wait_until(&self, what: &str, mut holds: impl FnMut() -> bool) {
        assert!(eventually(|| holds().then_some(())).is_some(), "never: {what}\n{}", self.log());
    }

    /// Waits until the window's top left shows `expected`.
    #[track_caller]
    pub fn shows(&self, expected: &RgbImage, what: &str) {
        let now = || self.screen(expected.width(), expected.height());
        if eventually(|| matches(&now(), expected).then_some(())).is_none() {
            panic!(
                "{what}: only {:.2}% of pixels agree\n{}",
                100.0 * agreement(&now(), expected),
                self.log()
            );
        }
    }

    #[track_caller]
    pub fn says(&self, text: &str) {
        self.wait_until(text, || self.log().contains(text));
    }

    #[track_caller]
    pub fn is_titled(&self, text: &str) {
        self.wait_until(text, || self.xdotool("getwindowname @").contains(text));
    }

    /// The screen's file, at the bytes of one pixel: blue, green, red and one to spare.
    fn at_pixel(&self, x: i64, y: i64) -> fs::File {
        let mut file =
            fs::File::options().read(true).write(true).open(self.sandbox.path("Xvfb_screen0")).unwrap();
        file.seek(SeekFrom::End(4 * (2000 * (y - 1500) + x))).unwrap();
        file
    }

    pub fn pixel(&self, x: i64, y: i64) -> [u8; 3] {
        let mut bytes = [0; 3];
        self.at_pixel(x, y).read_exact(&mut bytes).unwrap();
        [bytes[2], bytes[1], bytes[0]]
    }

    /// Draws over the window from outside, without its being told. Only a new frame undoes that.
    pub fn scribble(&self) {
        self.at_pixel(0, 0).write_all(&[1, 2, 3, 0]).unwrap();
    }

    pub fn is_scribbled(&self) -> bool {
        self.pixel(0, 0) == [3, 2, 1]
    }
}

/// A part of a picture.
pub fn crop(picture: &RgbImage, [x, y]: [u32; 2], [width, height]: [u32; 2]) -> RgbImage {
    imageops::crop_imm(picture, x, y, width, height).to_image()
}
