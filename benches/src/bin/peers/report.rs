//! Prints results as a Markdown table, and draws them.

use std::fmt::Write;

const PEERS: [&str; 4] = ["Polars", "DuckDB", "arrow", "soa_derive"];
/// Within this factor of the bare pass, a workload is at the machine's limit.
const AT_THE_LIMIT: f64 = 1.15;

/// Median milliseconds.
pub struct Line {
    pub name: &'static str,
    pub target: Option<f64>,
    pub pf: f64,
    pub bare: Option<f64>,
    pub engines: Vec<(String, f64)>,
}

pub const HEADER: &str = "| workload | pf | Polars | DuckDB | arrow | soa_derive | bare pass | ratio | target |\n\
                          | --- | --: | --: | --: | --: | --: | --: | --: | --- |";

impl Line {
    /// The time of the fastest engine whose name starts like this.
    fn fastest(&self, peer: &str) -> Option<f64> {
        let named = self.engines.iter().filter(|engine: &&(String, f64)| engine.0.starts_with(peer));
        named.map(|engine: &(String, f64)| engine.1).reduce(f64::min)
    }

    fn ratio(&self) -> f64 {
        self.fastest("").unwrap_or(f64::NAN) / self.pf
    }

    pub fn markdown(&self) -> String {
        let cell =
            |time: Option<f64>| time.map_or(String::new(), |time: f64| format!("{time:.*}", usize::from(time < 100.0)));
        let verdict: String = match self.target {
            None => String::new(),
            Some(_) if self.engines.is_empty() => String::new(),
            Some(target) if self.ratio() >= target => format!("{target}x, met"),
            Some(target) if self.bare.is_some_and(|bare: f64| self.pf <= AT_THE_LIMIT * bare) => {
                format!("{target}x, at the limit")
            }
            Some(target) => format!("{target}x, missed"),
        };
        let peers: String = PEERS.map(|peer: &str| cell(self.fastest(peer))).join(" | ");
        format!(
            "| {} | {} | {peers} | {} | {:.2}x | {verdict} |",
            self.name,
            cell(Some(self.pf)),
            cell(self.bare),
            self.ratio()
        )
    }
}

/// A bar for each workload in each run: how many times faster pf is than the fastest peer.
pub fn chart(runs: &[(String, Vec<Line>)]) -> Result<String, std::fmt::Error> {
    const COLOURS: [&str; 4] = ["#9ecae1", "#2171b5", "#fdbe85", "#d94701"];
    const LEFT: f64 = 180.0;
    let lines = || runs.iter().flat_map(|run: &(String, Vec<Line>)| &run.1);
    let unit: f64 = 500.0 / lines().map(Line::ratio).fold(1.0, f64::max);
    let (pitch, top): (usize, usize) = (11 * runs.len() + 10, 16 * runs.len() + 40);
    let height: usize = top + pitch * runs[0].1.len();
    let mut svg: String = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="730" height="{height}" font-family="sans-serif" font-size="12">"#
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{LEFT}" y="18" font-weight="bold">Times faster than the fastest peer (the line is a tie)</text>"#
    )?;
    for (run, ((title, lines), colour)) in runs.iter().zip(COLOURS).enumerate() {
        let y: usize = 28 + 16 * run;
        writeln!(
            svg,
            r#"<rect x="{LEFT}" y="{y}" width="10" height="10" fill="{colour}"/><text x="196" y="{}">{title}</text>"#,
            y + 9
        )?;
        for (row, line) in lines.iter().enumerate() {
            let (y, width): (usize, f64) = (top + pitch * row + 11 * run, unit * line.ratio());
            if run == 0 {
                writeln!(svg, r#"<text x="172" y="{}" text-anchor="end">{}</text>"#, y + pitch / 2, line.name)?;
            }
            write!(svg, r#"<rect x="{LEFT}" y="{y}" width="{width:.0}" height="10" fill="{colour}"/>"#)?;
            writeln!(
                svg,
                r#"<text x="{:.0}" y="{}" font-size="10">{:.1}</text>"#,
                LEFT + width + 4.0,
                y + 9,
                line.ratio()
            )?;
        }
    }
    writeln!(svg, r#"<path d="M{:.0} {}V{height}" stroke="black" stroke-opacity="0.5"/></svg>"#, LEFT + unit, top - 4)?;
    Ok(svg)
}
