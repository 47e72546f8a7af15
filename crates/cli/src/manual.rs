//! The manual page and shell completions, made from the commands' own help.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::context::Context;
use crate::outcome::{Outcome, Verdict};

pub(crate) fn completions(mut command: Command, shell: Shell, context: &Context) -> Outcome {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "normative", &mut script);
    context.write(|output| output.write_all(&script))?;
    Ok(Verdict::Yes)
}

/// One page, with a section for each command.
pub(crate) fn page(command: Command, context: &Context) -> Outcome {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    context.write(|output| {
        let man = Man::new(command.clone());
        man.render_title(output)?;
        man.render_name_section(output)?;
        man.render_synopsis_section(output)?;
        man.render_options_section(output)?;
        section(
            "EXIT STATUS",
            &command.get_after_help().unwrap_or_default().to_string(),
            output,
        )?;
        sections(&command, command.get_name(), output)
    })?;
    Ok(Verdict::Yes)
}

fn sections(parent: &Command, parent_name: &str, output: &mut dyn Write) -> io::Result<()> {
    parent.get_subcommands().try_for_each(|command| {
        let name = format!("{parent_name} {}", command.get_name());
        if command.has_subcommands() {
            return sections(command, &name, output);
        }
        let help = command
            .clone()
            .bin_name(&name)
            .term_width(72)
            .render_long_help();
        section(&name.to_uppercase(), &help.to_string(), output)
    })
}

fn section(title: &str, text: &str, output: &mut dyn Write) -> io::Result<()> {
    let mut roff = Roff::new();
    roff.control("SH", [title])
        .control("nf", [])
        .text([roman(text.trim_end())])
        .control("fi", []);
    roff.to_writer(output)
}
