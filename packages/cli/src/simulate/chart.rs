//! Remaining allowance over time as SVG, one panel for each asset and loss limit of each key.

use cosmwasm_std::Uint256;
use subkey_explain::escape;
use subkey_sim::scenario::{Change, Point, Series};

const WIDTH: f64 = 760.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 28.0;
const LEGEND_HEIGHT: f64 = 36.0;
const PANEL_HEIGHT: f64 = 230.0;
/// Of the plot within its panel.
const PLOT_TOP: f64 = 44.0;
const PLOT_HEIGHT: f64 = 150.0;

const MAX_TICKS: u64 = 10;
const MAX_TITLE_CHARS: usize = 90;
/// Above this, amounts beside the marks would run into each other.
const MAX_LABELLED_POINTS: usize = 24;

const LINE: &str = "#0b62a4";
const MARKS: [(Change, &str); 3] =
    [(Change::Spend, "spend"), (Change::Refusal, "refusal"), (Change::Release, "release")];

/// `seconds` is the scenario's length, and is not zero.
pub fn svg(series: &[Series], seconds: u64) -> String {
    let height = LEGEND_HEIGHT + PANEL_HEIGHT * series.len() as f64;
    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="sans-serif" font-size="12" fill="#333">"##
        ),
        "<title>Remaining allowance over time</title>".to_owned(),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
    ];
    for (index, one) in series.iter().enumerate() {
        parts.extend(Panel::new(one, PANEL_HEIGHT * index as f64, seconds).draw());
    }
    for (index, (change, name)) in MARKS.into_iter().enumerate() {
        let (x, y) = (LEFT + 6.0 + 90.0 * index as f64, height - 20.0);
        parts.extend([mark(change, x, y), text(x + 12.0, y + 4.0, "start", name)]);
    }
    parts.join("\n") + "\n</svg>\n"
}

struct Panel<'a> {
    series: &'a Series,
    top: f64,
    seconds: u64,
    most: Uint256,
}

impl<'a> Panel<'a> {
    fn new(series: &'a Series, top: f64, seconds: u64) -> Self {
        let most = series.points.iter().map(|point| point.remaining).max().unwrap_or_default();
        Self { series, top, seconds, most: most.max(Uint256::one()) }
    }

    /// A margin on each side keeps the first and last marks off the frame.
    fn x(&self, seconds: u64) -> f64 {
        LEFT + 12.0 + (RIGHT - LEFT - 48.0) * seconds as f64 / self.seconds as f64
    }

    fn y(&self, amount: Uint256) -> f64 {
        self.top + PLOT_TOP + PLOT_HEIGHT * (1.0 - float(amount) / float(self.most))
    }

    fn draw(&self) -> Vec<String> {
        let Series { account, sub_key_number, key, denom, points, .. } = self.series;
        let title = format!("{denom} left to key {sub_key_number} ({key}) of {account}");
        let title: String = title.chars().take(MAX_TITLE_CHARS).collect();
        let mut parts = vec![format!(
            r#"<g font-size="14" font-weight="bold">{}</g>"#,
            text(LEFT, self.top + 24.0, "start", &title)
        )];
        parts.extend(self.axes());

        let Some(first) = points.first() else { return parts };
        let start = format!("M{:.1} {:.1}", self.x(first.elapsed_seconds), self.y(first.remaining));
        let step = |point: &Point| {
            format!("H{:.1}V{:.1}", self.x(point.elapsed_seconds), self.y(point.remaining))
        };
        let path = format!("{start}{}H{RIGHT}", points.iter().map(step).collect::<String>());
        let floor =
            format!("V{:.1}H{:.1}Z", self.y(Uint256::zero()), self.x(first.elapsed_seconds));
        parts.push(format!(r#"<path d="{path}{floor}" fill="{LINE}" opacity="0.1"/>"#));
        parts.push(format!(r#"<path d="{path}" fill="none" stroke="{LINE}" stroke-width="2"/>"#));

        for (index, point) in
            points.iter().enumerate().filter(|(_, point)| point.change != Change::Grant)
        {
            let (x, y) = (self.x(point.elapsed_seconds), self.y(point.remaining));
            // A refusal moves nothing, so it would hide the mark before it.
            let shift = if point.change == Change::Refusal { 14.0 } else { 0.0 };
            parts.push(mark(point.change, x + shift, y));
            let same_moment = |other: &Point| {
                other.elapsed_seconds == point.elapsed_seconds && other.remaining != point.remaining
            };
            let is_last = !points[index..].iter().any(same_moment);
            if shift == 0.0 && is_last && points.len() <= MAX_LABELLED_POINTS {
                let below = if point.remaining.is_zero() { -10.0 } else { 17.0 };
                parts.push(text(x + 7.0, y + below, "start", &figure(point.remaining)));
            }
        }
        parts
    }

    fn axes(&self) -> Vec<String> {
        let mut parts = Vec::new();
        for amount in [Uint256::zero(), self.most >> 1, self.most] {
            let y = self.y(amount);
            parts.push(format!(r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#ddd"/>"##));
            parts.push(text(LEFT - 8.0, y + 4.0, "end", &figure(amount)));
        }
        let (step, unit, name) = tick(self.seconds);
        for seconds in (0..=self.seconds / step).map(|count| count * step) {
            let label = format!("{}{name}", seconds / unit);
            parts.push(text(self.x(seconds), self.y(Uint256::zero()) + 20.0, "middle", &label));
        }
        parts
    }
}

/// A round step that gives few enough ticks, and the unit to show them in.
fn tick(seconds: u64) -> (u64, u64, &'static str) {
    let units = [(1, "s", [1, 5, 15, 30]), (60, "m", [1, 5, 15, 30]), (3_600, "h", [1, 3, 6, 12])];
    let short = units
        .into_iter()
        .flat_map(|(unit, name, steps)| steps.map(|step| (step * unit, unit, name)));
    let days = seconds.div_ceil(86_400 * MAX_TICKS) * 86_400;
    short.into_iter().find(|(step, ..)| seconds / step <= MAX_TICKS).unwrap_or((days, 86_400, "d"))
}

fn float(amount: Uint256) -> f64 {
    amount.to_string().parse().unwrap_or_default()
}

/// Short enough for the margin.
fn figure(amount: Uint256) -> String {
    if float(amount) < 1e8 { amount.to_string() } else { format!("{:.2e}", float(amount)) }
}

/// Shapes as well as colours, so that the marks also read in grey.
fn mark(change: Change, x: f64, y: f64) -> String {
    let (class, shape, colour) = match change {
        Change::Spend => ("spend", "m-5 -4h10l-5 9z", LINE),
        Change::Release => ("release", "m-5 4h10l-5 -9z", "#1a7f37"),
        Change::Refusal => ("refusal", "m-4 -4l8 8m0 -8l-8 8", "#cf222e"),
        Change::Grant => return String::new(),
    };
    format!(
        r#"<path class="{class}" d="M{x:.1} {y:.1}{shape}" fill="{colour}" stroke="{colour}" stroke-width="2"/>"#
    )
}

/// Labels and names come from the file, and must stay text.
fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    let content = escape(content).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    // XML cannot hold these two at all.
    let content = content.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{content}</text>"#)
}
