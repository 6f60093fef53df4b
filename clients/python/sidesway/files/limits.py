"""The sizes past which a file is refused at once. docs/reference/files.md states them."""

MEGABYTE = 1_000_000

FILE_BYTES = 64 * MEGABYTE
RESULT_BYTES = 256 * MEGABYTE
YAML_BYTES = 1 * MEGABYTE
YAML_DEPTH = 20
YAML_VALUES = 50_000  # with every alias expanded
RANGE_LENGTH = 500  # numbers in a range such as 2-5
ARCHIVE_BYTES = 512 * MEGABYTE  # unpacked
WORKBOOK_BYTES = 64 * MEGABYTE  # unpacked
FILE_COUNT = 5_000  # in one zip or folder
FOLDER_DEPTH = 3
TABLE_CELLS = 5_000_000
RECORD_POINTS = 1_000_000
