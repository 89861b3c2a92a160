import os
from pathlib import Path

# liblsl reads this once, when it is first used.
os.environ["LSLAPICFG"] = str(Path(__file__).with_name("lsl_api.cfg"))
