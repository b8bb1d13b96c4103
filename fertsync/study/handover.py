"""What a build and the notebooks that it runs tell each other."""

import re

# Environment variables: the study being built and the file that holds it already computed, so
# that no kernel computes it again; and the folder of figures already drawn.
PREPARED_STUDY, PREPARED_FILE = "FERTSYNC_PREPARED_STUDY", "FERTSYNC_PREPARED_FILE"
FIGURE_CACHE = "FERTSYNC_FIGURE_CACHE"

# Output types: a Page hands over its blocks beside what it shows; a Study says what was read.
BLOCK_MIME, READ_MIME = "application/vnd.fertsync+json", "application/vnd.fertsync.read+json"
REFERENCE = re.compile(r"@(fig|tbl|eq|sec)-([a-z0-9-]*[a-z0-9])")
