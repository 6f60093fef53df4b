"""Write docs/reference/api.md from the comments in the proto files."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
)

from sidesway.v1 import quantity_pb2

ROOT = Path(__file__).parent.parent
PAGE = ROOT / "docs" / "reference" / "api.md"
HEAD = """# API reference

Package `sidesway.v1`, from the comments in [proto/](../../proto/sidesway/v1); `make stubs` writes this page.
Everything is SI, a field's name ends in its unit, and `g` is standard gravity. Storeys, bays and column lines count
from 1. The server refuses a value outside the range given. A [frame file](frame-file.md) is a [Frame](#frame).
"""
# Where things are in a FileDescriptorProto, as its source locations number them.
_MESSAGES, _ENUMS, _SERVICES, _MEMBERS = 4, 5, 6, 2


def _link(type_name: str) -> str:
    name = type_name.rpartition(".")[2]
    return f"[{name}](#{name.lower()})"


def _type(field: FieldDescriptorProto, message: DescriptorProto) -> str:
    for entry in message.nested_type:
        if entry.options.map_entry and field.type_name.endswith(f".{entry.name}"):
            return f"map of {_type(entry.field[1], entry)}"
    scalar = FieldDescriptorProto.Type.Name(field.type).removeprefix("TYPE_").lower()
    name = _link(field.type_name) if field.type_name else scalar
    if field.label == field.LABEL_REPEATED:
        return f"list of {name}"
    if field.proto3_optional:
        return f"optional {name}"
    return f"{name}, one of `{message.oneof_decl[field.oneof_index].name}`" if field.HasField("oneof_index") else name


def _range(field: FieldDescriptorProto) -> str:
    quantity = field.options.Extensions[quantity_pb2.quantity]
    if quantity.HasField("min") and quantity.HasField("max"):
        return f"{quantity.min:g} to {quantity.max:g}"
    return f"from {quantity.min:g}" if quantity.HasField("min") else ""


def _table(title: str, comment: str, headings: str, rows: list[tuple[str, ...]]) -> str:
    lines = [f"### {title}", "", comment, ""]
    if rows:
        lines += [f"| {headings} |", "|---" * len(rows[0]) + "|", *(f"| {' | '.join(row)} |" for row in rows), ""]
    return "\n".join(lines)


def _sections(file: FileDescriptorProto) -> Iterator[str]:
    comments = {
        tuple(location.path): " ".join(location.leading_comments.split()).replace("|", "\\|").replace("*", "\\*")
        for location in file.source_code_info.location
    }
    yield f"## {Path(file.name).name}\n"
    rows: list[tuple[str, ...]]
    for i, service in enumerate(file.service):
        rows = [
            (
                f"`{rpc.name}`",
                _link(rpc.input_type),
                "stream of " * rpc.server_streaming + _link(rpc.output_type),
                comments[_SERVICES, i, _MEMBERS, j],
            )
            for j, rpc in enumerate(service.method)
        ]
        yield _table(service.name, comments[_SERVICES, i], "RPC | Request | Response | Gives", rows)
    for i, message in enumerate(file.message_type):
        rows = [
            (f"`{field.name}`", _type(field, message), _range(field), comments[_MESSAGES, i, _MEMBERS, j])
            for j, field in enumerate(message.field)
        ]
        yield _table(message.name, comments[_MESSAGES, i], "Field | Type | Range | Meaning", rows)
    for i, enum in enumerate(file.enum_type):
        rows = [(f"`{value.name}`", comments[_ENUMS, i, _MEMBERS, j]) for j, value in enumerate(enum.value)]
        yield _table(enum.name, comments[_ENUMS, i], "Value | Meaning", rows)


def page() -> str:
    command = [
        str(Path(sys.executable).with_name("buf")),
        "build",
        "--exclude-imports",
        "--as-file-descriptor-set",
        "-o",
        "-",
    ]
    files = FileDescriptorSet.FromString(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout).file
    ordered = sorted(files, key=lambda file: (not file.service, Path(file.name).stem != "frame", file.name))
    return "\n".join([HEAD, *(section for file in ordered for section in _sections(file))])


if __name__ == "__main__":
    if "--check" not in sys.argv:
        PAGE.write_text(page(), encoding="utf-8")
    elif PAGE.read_text(encoding="utf-8") != page():
        sys.exit("docs/reference/api.md is stale. Run `make stubs`.")
