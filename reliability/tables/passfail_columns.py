"""The headings by which the columns of pass/fail records are known."""

from reliability.tables.headings import Column


def _class_names(english: str, korean: str) -> str:
    return ",".join(
        [f"{english} {tail}" for tail in ("", "defects", "defect", "defectives", "failures")]
        + [korean + tail for tail in ("", "결점", "결점수", "결함", "결함수", "불량", "불량수")]
    )


COLUMNS = (
    Column(
        "age",
        "Age",
        "amount",
        "storage age,age at test,test age,lot age,storage time,storage period,storage duration,"
        "storage,time in storage,years,years in storage,years stored,"
        "inspection time,ageing time,aging time,저장기간,저장연수,저장년수,저장연한,보관기간,"
        "경과기간,경과연수,경과년수,경과시간,저장시간,탄령,연령,alter,lagerdauer,"
        "lagerzeit,âge,edad,età,leeftijd,貯蔵期間,経過年数",
        vague="time,t,months,days,hours,기간,시간",
    ),
    Column(
        "tested",
        "Rounds tested",
        "count",
        "n,sample size,sample,samples,rounds fired,rounds tested,fired,shots,trials,"
        "tests,units tested,items tested,samples tested,inspected,shots fired,"
        "시료수,시료,시료수량,시험수,시험수량,시험발수,표본수,표본크기,샘플수,검사수,검사수량,"
        "발사수,사격발수,사격,발사,시험,검사,표본,샘플,geprüft,getestet,stichprobe,stichprobenumfang,testés,"
        "essais,試料数",
        adds_up=True,
        vague="size,rounds,units,total,count,quantity,qty,발수,수량,anzahl,frequency",
    ),
    Column(
        "failed",
        "Rounds failed",
        "count",
        "failures,failure,fails,fail,f,defective,defectives,defects,rejects,rejected,"
        "no go,rounds failed,failed rounds,units failed,불량수,불량,불량수량,불량발수,"
        "new failures,newly failed,신규고장,신규고장수,신규불량,신규불량수,"
        "고장수,고장,고장수량,실패수,실패,실패횟수,불합격수,불합격,결점,결함,결점수,결함수,ausfälle,"
        "ausgefallen,fehler,défaillances,échecs,fallos,不良数",
        adds_up=True,
    ),
    Column(
        "mode",
        "A mode of failure",
        "count",
        "duds,dud,misfires,misfire,hangfires,hangfire,short rounds,early bursts,prematures,"
        "불발,근탄,조기폭발,지발,versager,blindgänger",
        adds_up=True,
    ),
    Column(
        "passed",
        "Rounds passed",
        "count",
        "passes,pass,successes,success,successful,survived,survivors,good,ok,go,functioned,"
        "rounds passed,passed rounds,units passed,성공수,성공,성공횟수,성공발수,합격수,합격,"
        "합격수량,양품수,정상수,bestanden,erfolge,réussis,succès",
        adds_up=True,
    ),
    Column(
        "result",
        "Result of one round",
        "word",
        "results,outcome,test result,verdict,status,pass fail,go no go,p f,판정,판정결과,결과,"
        "시험결과,합부,합부판정,합불,합격여부,성공여부,합격불합격,성공실패,ergebnis,résultat",
        adds_up=True,
    ),
    Column(
        "made",
        "Date or year of manufacture",
        "date",
        "manufactured,manufacture,manufacture date,date of manufacture,manufacturing date,"
        "year of manufacture,manufacture year,manufacturing year,year manufactured,year made,"
        "date manufactured,date made,mfg,mfg date,mfg year,mfd,dom,production date,"
        "production year,produced,제조년도,제조연도,제조년,제조일,제조일자,제조년월,제조년월일,"
        "생산년도,생산연도,생산일,생산일자,baujahr,herstelljahr,herstelldatum,herstellungsdatum,"
        "date de fabrication",
    ),
    Column(
        "test_date",
        "Date or year of the test",
        "date",
        "date of test,test year,year of test,year tested,date tested,tested on,firing date,"
        "date fired,inspection date,inspection year,시험년도,시험연도,시험년,시험일,"
        "시험일자,시험년월,검사년도,검사연도,검사일,검사일자,평가년도,평가연도,prüfjahr,"
        "prüfdatum,date d'essai",
        vague="date,year,년도,연도,일자",
    ),
    Column(
        "lot",
        "Lot",
        "text",
        "lot id,lot name,lot code,batch,batch id,로트,로트번호,로트명,롯트,롯트번호,lot번호,los,"
        "losnummer,charge",
    ),
    Column(
        "item",
        "Item type",
        "text",
        "item type,item name,ammunition,ammunition type,ammo type,nomenclature,dodic,product,"
        "품목,품목명,품명,탄종,탄약종류,탄약명",
        vague="type",
    ),
    Column(
        "temp_k",
        "Storage temperature",
        "amount",
        "temperature,temp,storage temperature,storage temp,oven temperature,ageing temperature,"
        "aging temperature,kelvin,celsius,온도,저장온도,노화온도,temperatur,température",
        unit="K",
    ),
    Column("critical", "Critical defectives", "count", _class_names("critical", "치명"), True),
    Column("major", "Major defectives", "count", _class_names("major", "중"), True),
    Column("minor", "Minor defectives", "count", _class_names("minor", "경"), True),
    Column(
        "mode_name",
        "Name of the mode",
        "word",
        "failure mode,mode of failure,failure type,failure cause,cause of failure,defect type,"
        "고장모드,고장유형,고장원인,결함유형,불량유형",
    ),
    Column("since", "Last seen sound", "amount", "last seen sound"),
    Column(
        "withdrawn",
        "Units withdrawn",
        "count",
        "withdrawals,removed,suspended,suspensions,회수,회수수,중도탈락,중단수",
        adds_up=True,
    ),
    Column("unit_name", "Name of the unit", "word", ""),
    Column("failed_share", "Share failed", "amount", "fraction defective", spare=True),
    Column("passed_share", "Share passed", "amount", "reliability,신뢰도", spare=True),
    Column(
        "left",
        "Left end",
        "amount",
        "l,lower,left end,last inspected,last good,start time",
        spare=True,
    ),
    Column("right", "Right end", "amount", "r,upper,right end,first failed,end time", spare=True),
    Column("censoring", "Censoring", "word", "censor,censored,censoring type,중도절단", spare=True),
)
