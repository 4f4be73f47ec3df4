//! Prints densities for comparison with other libraries. Each line of the input is a distribution with
//! numbers, a bar, and some points; the line of output has the density, or the probability, at each.

use momex_prove::inputs::Tabulated;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let (written, points) = line.split_once('|').ok_or("a line has no bar")?;
        let points = points
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<Vec<f64>, _>>()?;
        let found =
            Tabulated::new(written).map_err(|fault| format!("{written}: {}", fault.message))?;
        println!("{:?}", found.distribution.heights(&points));
    }
    Ok(())
}
