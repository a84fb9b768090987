"""The headings by which the columns of measured values are known."""

from reliability.tables import passfail_columns
from reliability.tables.headings import Column

_SHARED = {column.key: column for column in passfail_columns.COLUMNS}
COLUMNS = (
    _SHARED["age"],
    Column(
        "value",
        "Value or mean",
        "amount",
        "values,measured,measured value,reading,response,mean,average,avg,messwert,mittelwert,"
        "측정값,측정치,실측값,실측치,값,평균,평균값,평균치",
        vague="result,test result,measurement,결과,시험결과,결과값",
    ),
    Column(
        "characteristic",
        "Characteristic",
        "text",
        "parameter,property,variable,attribute,measure,test item,merkmal,"
        "특성,특성치,항목,시험항목,측정항목,검사항목",
        vague="name,test",
    ),
    Column("unit", "Unit of the value", "text", "uom,einheit,단위"),
    Column("sd", "Standard deviation", "amount", "std,stdev,std dev,standard deviation,표준편차"),
    Column("count", "Rounds measured", "count", f"count,tested,{_SHARED['tested'].names}", True),
    Column("lower_limit", "Lower limit", "amount", "lsl,lower,하한,규격하한"),
    Column("upper_limit", "Upper limit", "amount", "usl,upper,상한,규격상한"),
    Column("limits", "Limits, such as 800~830", "word", "spec,specification,규격,규격치"),
    *(_SHARED[key] for key in ("made", "test_date", "lot", "item", "temp_k")),
)
