//! Prints results as a Markdown table, and draws them.

use crate::Outcome;
use std::fmt::Write;

/// Within this factor of the bare pass, a workload is at the machine's limit.
const AT_THE_LIMIT: f64 = 1.15;

pub const HEADER: &str = "| workload | pf | fastest peer | ratio | target | one thread | memory kept: all, one | beside it |\n\
                          | --- | --: | --- | --: | --- | --: | --: | --- |";

pub struct Line {
    pub name: String,
    pub target: Option<f64>,
    /// Median milliseconds, pf's first.
    pub engines: Vec<(String, f64)>,
    pub other_settings: Vec<Line>,
}

fn figure(milliseconds: f64) -> String {
    format!("{milliseconds:.*}", usize::from(milliseconds < 100.0))
}

impl Line {
    pub fn encode(&self) -> String {
        let engines: String = self.engines.iter().map(|(engine, time)| format!("\t{engine}\t{time}")).collect();
        format!("{}\t{}{engines}", self.name, self.target.map(|target| target.to_string()).unwrap_or_default())
    }

    pub fn decode(line: &str) -> Outcome<Self> {
        let cells: Vec<_> = line.split('\t').collect();
        let ([name, target], engines) = cells.as_chunks().0.split_first().ok_or("an empty line")?;
        let engines = engines.iter().map(|[engine, time]| Ok((engine.to_string(), time.parse()?)));
        let engines = engines.collect::<Outcome<_>>()?;
        Ok(Self { name: name.to_string(), target: target.parse().ok(), engines, other_settings: Vec::new() })
    }

    fn fastest_peer(&self) -> Option<&(String, f64)> {
        self.engines[1..].iter().filter(|engine| !engine.0.starts_with('~')).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn ratio(&self) -> f64 {
        self.fastest_peer().map_or(f64::NAN, |peer| peer.1 / self.engines[0].1)
    }

    /// The ratio, marked where it is below the target.
    fn verdict(&self) -> String {
        let is_bare = |engine: &(String, f64)| engine.0 == "~bare pass" && self.engines[0].1 <= AT_THE_LIMIT * engine.1;
        let mark = match self.target.filter(|target| self.ratio() < *target) {
            None => "",
            Some(_) if self.engines.iter().any(is_bare) => " at the limit",
            Some(_) => " **missed**",
        };
        if self.ratio().is_nan() { String::new() } else { format!("{:.2}x{mark}", self.ratio()) }
    }

    pub fn markdown(&self) -> String {
        let named = |(engine, time): &(String, f64)| format!("{} {}", engine.trim_start_matches('~'), figure(*time));
        let beside: Vec<_> = self.engines.iter().filter(|engine| engine.0.starts_with('~')).map(named).collect();
        let others: Vec<_> = self.other_settings.iter().map(Self::verdict).collect();
        let cells = [
            self.name.clone(),
            figure(self.engines[0].1),
            self.fastest_peer().map(named).unwrap_or_default(),
            self.verdict(),
            self.target.map(|target| format!("{target}x")).unwrap_or_default(),
            others.first().cloned().unwrap_or_default(),
            others.get(1..).unwrap_or_default().join(", "),
            beside.join(", "),
        ];
        format!("| {} |", cells.join(" | "))
    }
}

/// A bar for each workload of the main suites, on a scale of powers of two.
pub fn chart(lines: &[Line]) -> Result<String, std::fmt::Error> {
    const COLOURS: [(&str, &str); 5] =
        [("text", "#2171b5"), ("files", "#6baed6"), ("joins", "#2171b5"), ("tpch", "#6baed6"), ("numbers", "#d94701")];
    const TIE: f64 = 380.0;
    let colour = |line: &Line| COLOURS.iter().find(|suite| line.name.starts_with(suite.0)).map(|suite| suite.1);
    let bars: Vec<_> = lines.iter().filter_map(|line| Some((line, colour(line)?))).collect();
    let height = 40 + 15 * bars.len();
    let mut svg = String::new();
    let font = r#"font-family="sans-serif" font-size="12""#;
    writeln!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" width="780" height="{height}" {font}>"#)?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{TIE}" y="18" font-weight="bold">Times faster than the fastest peer (log scale)</text>"#
    )?;
    for (row, (line, colour)) in bars.into_iter().enumerate() {
        let (y, end) = (30 + 15 * row, TIE + 60.0 * line.ratio().log2());
        let (left, right) = (end.min(TIE), end.max(TIE));
        write!(svg, r#"<text x="300" y="{}" text-anchor="end">{}</text>"#, y + 10, line.name)?;
        write!(svg, r#"<rect x="{left:.0}" y="{y}" width="{:.0}" height="11" fill="{colour}"/>"#, right - left)?;
        writeln!(svg, r#"<text x="{:.0}" y="{}">{:.1}</text>"#, right + 4.0, y + 10, line.ratio())?;
    }
    writeln!(svg, r#"<path d="M{TIE} 26V{height}" stroke="black"/></svg>"#)?;
    Ok(svg)
}
