"""The headings by which the columns of failure histories are known."""

from reliability.language import Words
from reliability.tables.headings import Column

COLUMNS = (
    Column(
        "system",
        "System",
        "text",
        "system id,unit,unit id,serial,serial number,vehicle,engine,aircraft,machine,equipment,"
        "asset,id,tail no,tail number,truck,관리번호,"
        "장비,장비번호,장비명,시스템,체계,차량,차량번호,호기,anlage,fahrzeug",
    ),
    Column(
        "time",
        "Cumulative time",
        "amount",
        "times,t,ft,age,failure time,failure times,time of failure,time to failure,event time,ttf,"
        "cumulative time,cum time,cumulative,operating time,operating hours,hours,days,km,miles,"
        "cycles,rounds,mileage,odometer,distance,시간,고장시간,고장시점,누적시간,누적고장시간,"
        "운용시간,가동시간,주행거리,누적주행거리,사격발수,zeit,betriebsstunden,laufleistung,temps",
    ),
    Column(
        "gap",
        "Time between failures",
        "amount",
        "gaps,tbf,if,time between failures,times between failures,time since last failure,"
        "interarrival,interarrival time,interfailure time,고장간격,고장간시간,ausfallabstand",
    ),
    Column(
        "event",
        "Event",
        "word",
        "event type,status,state,사건,상태,구분,고장여부,ereignis",
        adds_up=True,
        words=Words(failure="failure", start="start", end="end"),
    ),
    Column(
        "censored", "Censored: 1 is an end", "word", "censor,suspended,suspension,중도절단", True
    ),
    Column(
        "start",
        "Start",
        "amount",
        "start time,from,begin,entry,interval start,시작,시작시간,관측시작,von",
    ),
    Column(
        "end",
        "End",
        "amount",
        "end time,to,stop,until,interval end,종료,종료시간,관측종료,bis,ende",
    ),
    Column(
        "failures",
        "Failures in the interval",
        "count",
        "failure,failed,count,events,faults,n,fc,고장수,고장횟수,고장건수,건수,ausfälle",
        adds_up=True,
    ),
    Column(
        "so_far",
        "Cumulative number of failures",
        "amount",
        "cfc,cumulative failures,cum failures,cumulative number of failures,"
        "cumulative faults,failures to date,누적고장수,누적고장횟수,누적고장건수",
    ),
    Column(
        "date",
        "Date of failure",
        "date",
        "failure date,date of failure,date failed,failed on,event date,repair date,고장일,고장일자,"
        "발생일,발생일자,고장발생일,ausfalldatum",
        vague="date,일자,날짜,datum",
        spare=True,
    ),
    Column(
        "service",
        "Date of entry into service",
        "date",
        "in service,in service date,service date,entry date,entry into service,installed,"
        "install date,installation date,commissioned,delivery date,delivered,배치일,배치일자,"
        "도입일,도입일자,운용개시일,전력화일,설치일,인수일,inbetriebnahme",
        spare=True,
    ),
    Column(
        "since_date",
        "Observed from",
        "date",
        "observed from,start date,시작일,관측시작일",
        spare=True,
    ),
    Column(
        "until_date",
        "Observed until",
        "date",
        "observed until,end date,stop date,last seen,as of,cut off date,종료일,관측종료일,기준일",
        spare=True,
    ),
)
