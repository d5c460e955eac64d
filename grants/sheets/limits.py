"""The bounds on a file. docs/files.md states them."""

MEGABYTE = 1024 * 1024

MAX_BYTES = 50 * MEGABYTE
MAX_STUDENTS = 50_000
MAX_TOPICS = 50_000
MAX_PAIRS = 500_000
MAX_RULES = 2000
MAX_GROUPS = 5000  # of topics, and of students
MAX_CELLS = 10_000_000
MAX_VOID_CELLS = 3_000_000  # of a workbook, in wholly empty rows and columns
MAX_COLUMNS = 16_384
MAX_SHEETS = 100

MAX_UNPACKED_BYTES = 400 * MEGABYTE
MIN_UNPACKING_MEMORY = 200 * MEGABYTE
MAX_UNPACKING_MEMORY = 1024 * MEGABYTE
MAX_UNPACKING_SECONDS = 60

# The header is looked for among this many filled rows.
HEADER_ROWS = 30
MAX_ROWS = MAX_PAIRS + HEADER_ROWS

MAX_VALUE = 10_000
MAX_COUNT = 50_000  # places, a supervisor's cap, and a rule's grants
MAX_REFERENCE = 200
MAX_NAME = 200
MAX_RULE_NAME = 100  # of a fund, a limit or a group
MAX_EMAIL = 254
MAX_TITLE = 300
MAX_DESCRIPTION = 10_000

MAX_PROBLEMS = 1000
MAX_LIKE_REMARKS = 20
