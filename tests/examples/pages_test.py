"""Runs the commands that the manual prints, in order and in one shell, as a reader would.

An `sh` block holds commands that must succeed. In a `console` block they follow `$ `, and must also
print the lines below them, where `...` stands for any text.
"""

import dataclasses
import re

from checkout import HANG_SECONDS, ROOT, CheckoutTest

# A reader's next command comes after the server has started.
AWAIT_SERVER = """
until "$top/build/bin/waypost" health >/dev/null 2>&1; do kill -0 $!; sleep 0.05; done"""


@dataclasses.dataclass
class Step:
    command: str
    output: str | None


def read_steps(page: str) -> list[Step]:
    steps = []
    for kind, block in re.findall(r"^```(sh|console)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        for line in block.replace("\\\n", "").splitlines():
            if kind == "sh":
                steps.append(Step(line, None))
            elif line.startswith("$ "):
                steps.append(Step(line.removeprefix("$ "), ""))
            else:
                steps[-1].output = f"{steps[-1].output}{line}\n"
    return steps


def matches(shown: str, printed: str) -> bool:
    pattern = ".*".join(map(re.escape, re.split(r"^\.\.\.\n|\.\.\.$|(?<= )\.\.\.(?= )", shown,
                                                flags=re.MULTILINE)))
    return re.fullmatch(pattern, printed, re.DOTALL) is not None


class PageTest(CheckoutTest):
    def adapt(self, command: str) -> str:
        """Moves a command to this test's ports, and keeps it from waiting for a person."""
        if command.startswith("scripts/demo --stay "):
            return ":"  # It runs until Ctrl-C, which DemoTest presses.
        command = command.replace("127.0.0.1:7421", self.http_address)
        if re.search(r"\b742[01]\b", command):
            self.fail(f"this would reach a server that is not the test's: {command}")
        # The shards do not read WAYPOST_SERVER.
        if re.search(r"shard(\.py|\.js|\.jar)? \S+\.map$", command):
            return f"{command} {self.address}"
        if command.startswith("curl "):
            return f"{command} --fail-with-body --no-progress-meter"
        return command + AWAIT_SERVER if command.endswith("&") else command

    def follow(self, page: str) -> None:
        steps = read_steps(page)
        self.assertTrue(steps, "the page has no commands")
        script = ["set -e -o pipefail", "top=$PWD"]
        for number, step in enumerate(steps):
            # `set -e` alone overlooks a failure on the left of `&&`.
            script += ["{", self.adapt(step.command), "(($? == 0))",
                       f'}} >"$top/{number}.out" 2>&1', f'touch "$top/{number}.passed"']
        shell, complaints = self.start("bash", "-c", "\n".join(script))
        shell.wait(HANG_SECONDS)
        self.assertEqual(complaints.read_text(), "")
        for number, step in enumerate(steps):
            printed = (self.folder / f"{number}.out").read_text()
            if not (self.folder / f"{number}.passed").exists():
                self.fail(f"`{step.command}` failed:\n{printed}")
            if step.output is not None and not matches(step.output, printed):
                self.fail(f"`{step.command}` printed:\n{printed}The page shows:\n{step.output}")


class PagesTest(PageTest):
    def test_readme(self) -> None:
        self.follow((ROOT / "README.md").read_text())

    def test_tutorial(self) -> None:
        self.follow((ROOT / "docs/tutorial.md").read_text())

    def test_other_languages(self) -> None:
        self.follow((ROOT / "docs/other-languages.md").read_text())

    def test_links_lead_to_files(self) -> None:
        for page in [ROOT / "README.md", ROOT / "docs/tutorial.md",
                     ROOT / "docs/other-languages.md"]:
            links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
            self.assertEqual([link for link in links if not (page.parent / link).exists()], [])


class RunnerTest(PageTest):
    def test_fails_when_a_command_does(self) -> None:
        with self.assertRaisesRegex(AssertionError, "`false && true` failed"):
            self.follow("```sh\ntrue\nfalse && true\ntrue\n```\n")

    def test_fails_when_a_server_does_not_start(self) -> None:
        with self.assertRaisesRegex(AssertionError, "--no-such-flag &` failed"):
            self.follow("```sh\nbuild/bin/waypost-server --no-such-flag &\n```\n")

    def test_fails_on_other_output(self) -> None:
        with self.assertRaisesRegex(AssertionError, "`echo 4` printed"):
            self.follow("```console\n$ echo 4\n5\n```\n")

    def test_dots_stand_for_any_text_but_not_in_a_drawing(self) -> None:
        self.assertTrue(matches("a ... c\n...\nz...\n", "a b c\nd\ne\nzoo\n"))
        self.assertFalse(matches("a\n", "a\nb\n"))
        self.assertFalse(matches("#...#\n", "#.*.#\n"))
