"""MkDocs hooks, which let the same pages serve both the repository and the site."""

import re
from pathlib import Path

import click
import griffe
from mkdocs.structure.files import File

from btb_exact.cli import btb
from proofs_check.cli import command as btb_proofs

ROOT = Path(__file__).parent.parent
TOP_LEVEL_PAGES = ("README.md", "CHANGELOG.md", "CONTRIBUTING.md")


def on_files(files, config):
    """Add the top-level pages and the examples. An example gets the suffix .txt, so that a browser shows it."""
    for name in TOP_LEVEL_PAGES:
        files.append(File.generated(config, name, abs_src_path=str(ROOT / name)))
    for example in (ROOT / "examples").rglob("*.*"):
        files.append(File.generated(config, f"{example.relative_to(ROOT).as_posix()}.txt", abs_src_path=str(example)))
    return files


def on_page_markdown(markdown, **_):
    """Point the links at the site's one folder, and fill in the reference of the commands."""
    markdown = re.sub(r"\]\((?:docs|\.\.)/", "](", markdown)
    markdown = re.sub(r"\]\((examples/[^)]+)\)", r"](\1.txt)", markdown)
    if "<!-- help -->" in markdown:
        markdown = markdown.replace("<!-- help -->", "\n".join([*help_sections(btb), *help_sections(btb_proofs)]))
    return markdown


def help_sections(command, parent=None):
    """Yield a section with the command's --help, and then one for each of its subcommands."""
    context = click.Context(command, parent, command.name, terminal_width=80, **command.context_settings)
    yield f"## {context.command_path}\n\n```text\n{command.get_help(context)}\n```\n"
    if isinstance(command, click.Group):
        for name in command.list_commands(context):
            yield from help_sections(command.get_command(context, name), context)


class FenceExamples(griffe.Extension):
    """Mark a docstring's examples as code, since Markdown would read >>> as a quotation."""

    def on_instance(self, *, obj, **_):
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^>>> .*(?:\n.+)*", r"```pycon\n\g<0>\n```", obj.docstring.value)
