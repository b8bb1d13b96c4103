"""What a build and the notebooks that it runs tell each other."""

import re

# Environment variables: the study being built, and the file that holds it already computed.
PREPARED_STUDY, PREPARED_FILE = "FERTSYNC_PREPARED_STUDY", "FERTSYNC_PREPARED_FILE"

# The output type in which a Page hands over its blocks, beside what it shows in the notebook.
BLOCK_MIME = "application/vnd.fertsync+json"
LABEL = r"(fig|tbl|eq|sec)-([A-Za-z0-9_-]*[A-Za-z0-9])"
REFERENCE = re.compile(f"@{LABEL}")
