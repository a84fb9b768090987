"""One module for each kind of data: the roles that its columns may have, and its checks."""

from reliability.tables.kinds.events import EVENTS
from reliability.tables.kinds.inventory import INVENTORY
from reliability.tables.kinds.measured import MEASURED
from reliability.tables.kinds.passfail import PASS_FAIL
from reliability.tables.kinds.rates import COUNTS, ESTIMATES

SCHEMAS = {
    schema.key: schema for schema in (PASS_FAIL, EVENTS, COUNTS, ESTIMATES, MEASURED, INVENTORY)
}
