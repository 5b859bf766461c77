//! Opens the outputs, once it is sure that each will hold one format, and one that its name allows.

use super::bam_header::BamHeader;
use crate::{
    failure::{Result, fail, refuse},
    files::is_standard_stream,
    messages::warning,
    output::{self, Output},
    reads::Inputs,
};
use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};
use wheeler::{Format, Records, Writer};

/// An output that is yet to be opened. `-` is standard output.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub path: &'a Path,
    /// 0 if it gets only first mates, and 1 if only second ones.
    pub mate: Option<usize>,
}

/// An input whose format is known.
struct Surveyed {
    name: PathBuf,
    format: Format,
    /// 1 for a file of second mates, and otherwise 0.
    mate: usize,
}

#[derive(Default)]
struct Survey {
    inputs: Vec<Surveyed>,
    /// The first input that is empty or has an unknown format.
    unknown: Option<PathBuf>,
    headers: Vec<(PathBuf, BamHeader)>,
}

impl Survey {
    /// Gives whether it has met BAM.
    fn add(&mut self, records: &mut Records) -> wheeler::Result<bool> {
        let formats = records.peek_formats()?;
        let mut headers = records.bam_headers();
        for (mate, (name, format)) in formats.into_iter().enumerate() {
            if format == Some(Format::Bam) {
                self.headers.extend(headers.next().map(|header| (name.clone(), BamHeader::new(header))));
            }
            match format {
                Some(format) => self.inputs.push(Surveyed { name, format, mate }),
                None => self.unknown = self.unknown.take().or(Some(name)),
            }
        }
        Ok(!self.headers.is_empty())
    }

    fn bam_header(self) -> Result<Vec<u8>> {
        let other = self.inputs.iter().find(|input| input.format != Format::Bam).map(|input| &input.name);
        if let Some(name) = other.or(self.unknown.as_ref()) {
            fail!(
                "{} is not BAM, so its records cannot be written as BAM; name the output as its format is, such as .fq",
                name.display()
            );
        }
        let mut headers = self.headers.into_iter();
        let Some((_, mut merged)) = headers.next() else { fail!("no input is BAM, so the output cannot be") };
        headers.try_for_each(|(name, header)| merged.merge(header, &name))?;
        merged.into_bytes()
    }

    /// For an output of text.
    fn check_text(&self, Destination { path, mate }: Destination) -> Result<()> {
        let as_text =
            |input: &Surveyed| if input.format == Format::Bam { Format::Fastq } else { input.format };
        let mut inputs = self.inputs.iter().filter(|input| mate.is_none_or(|mate| input.mate == mate));
        let Some(first) = inputs.next() else { return Ok(()) };
        if let Some(other) = inputs.find(|input| as_text(input) != as_text(first)) {
            fail!(
                "{} is {}, but {} is {}, and one output cannot be both; filter each format by itself",
                first.name.display(),
                first.format,
                other.name.display(),
                other.format
            );
        }
        if output::format_named(path).is_some_and(|named| named != as_text(first)) {
            warning!("{} will hold {}, whatever its name says", path.display(), as_text(first));
        }
        Ok(())
    }
}

/// BAM stays BAM, unless the name says FASTQ.
fn is_for_bam(path: &Path, has_bam: bool) -> Result<bool> {
    match (output::format_named(path), output::is_named_compressed(path)) {
        (Some(Format::Bam), false) => Ok(true),
        (None, false) => Ok(has_bam),
        (Some(Format::Fastq), _) => Ok(false),
        _ if has_bam => refuse!(
            "the reads of BAM are written as BAM or FASTQ, so {} must end in .bam or .fq",
            path.display()
        ),
        _ => Ok(false),
    }
}

pub struct Outputs {
    pub all: Vec<Output>,
    pub are_bam: bool,
}

pub fn open_outputs(destinations: &[Destination], inputs: &mut Inputs, threads: usize) -> Result<Outputs> {
    let mut survey = Survey::default();
    inputs.survey(|records| survey.add(records));
    let has_bam = !survey.headers.is_empty();
    let are_for_bam =
        destinations.iter().map(|each| is_for_bam(each.path, has_bam)).collect::<Result<Vec<_>>>()?;
    if !are_for_bam.contains(&true) {
        destinations.iter().try_for_each(|&each| survey.check_text(each))?;
        let all =
            destinations.iter().map(|each| Output::open(Some(each.path), threads)).collect::<Result<_>>()?;
        return Ok(Outputs { all, are_bam: false });
    }
    if are_for_bam.contains(&false) {
        match destinations.len() {
            2 => refuse!("both outputs must be BAM, or neither"),
            _ => refuse!("all outputs must be BAM, or none"),
        }
    }
    inputs.take_failure()?;
    let header = survey.bam_header()?;
    let open = |&Destination { path, .. }: &Destination| {
        if is_standard_stream(path) && io::stdout().is_terminal() {
            refuse!("BAM is not for a terminal; use -o, or redirect it");
        }
        let mut output = Output::Named(Writer::create_bgzf(path, threads)?);
        output.put(&header)?;
        Ok(output)
    };
    Ok(Outputs { all: destinations.iter().map(open).collect::<Result<_>>()?, are_bam: true })
}
