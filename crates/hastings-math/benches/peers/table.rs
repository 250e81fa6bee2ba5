//! The times of the contenders, and their ratios.

pub const COLUMNS: [&str; 8] =
    ["`fast`", "libmvec", "SLEEF 3.5", "1 ULP", "SLEEF 1", "glibc", "`correct`", "CORE-MATH"];
/// The functions that come first, and make up the means.
pub const MAIN_FUNCTIONS: usize = 12;
/// Each column of ours, and the columns of the peers that are at least as accurate, or nearly.
const PEERS: [(usize, &[usize]); 3] = [(0, &[1, 2, 4, 5, 7]), (3, &[4, 5, 7]), (6, &[7])];

pub struct Row {
    pub label: String,
    pub is_main: bool,
    pub times: [Option<f64>; 8],
}

impl Row {
    /// One line, for another process to [`read`](Self::read).
    pub fn written(&self) -> String {
        let times = self.times.map(|time| time.map_or(String::new(), |time| time.to_string()));
        format!("{}|{}|{}", self.label, self.is_main, times.join("|"))
    }

    pub fn read(line: &str) -> Self {
        let cells: Vec<&str> = line.split('|').collect();
        let times = std::array::from_fn(|n| cells[n + 2].parse().ok());
        Self { label: cells[0].into(), is_main: cells[1] == "true", times }
    }

    pub fn least(self, other: Self) -> Self {
        Self { times: std::array::from_fn(|n| Some(self.times[n]?.min(other.times[n]?))), ..self }
    }

    /// For each of our columns, the quickest peer's time over ours.
    fn ratios(&self) -> [Option<f64>; 3] {
        PEERS.map(|(ours, peers)| {
            Some(peers.iter().filter_map(|&n| self.times[n]).reduce(f64::min)? / self.times[ours]?)
        })
    }
}

pub fn print(rows: &[Row]) {
    println!("| | {} | × `fast` | × 1 ULP | × `correct` |", COLUMNS.join(" | "));
    println!("|---{}|", "|--:".repeat(COLUMNS.len() + PEERS.len()));
    let cell = |figure: Option<f64>| figure.map_or(String::new(), |figure| format!("{figure:.2}"));
    for row in rows {
        let cells = Vec::from_iter(row.times.into_iter().chain(row.ratios()).map(cell));
        println!("| {} | {} |", row.label, cells.join(" | "));
    }
    println!();
    for (n, (ours, _)) in PEERS.into_iter().enumerate() {
        let counted = rows.iter().filter(|row| row.is_main || COLUMNS[ours] == "`correct`");
        let ratios: Vec<_> =
            counted.filter_map(|row| Some((row.ratios()[n]?, &row.label))).collect();
        let Some((least, label)) = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            continue;
        };
        let mean = ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64;
        println!(
            "{}: {:.2} in geometric mean over {} rows, and at least {least:.2} ({label})",
            COLUMNS[ours],
            mean.exp(),
            ratios.len()
        );
    }
}
