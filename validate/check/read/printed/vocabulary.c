#include "validate/check/read/printed/vocabulary.h"

#define T TERM

/* clang-format off */
const struct wording wordings[] = {
    {0, "the,of,a,an,in,at,for,to,is,was,are,were,that,by,on,from,with,being,be,has,have,had,must,"
        "who,spent,spend,spends,value,level,time units,time unit,units of time,tu,approx,about,"
        "approximately,hat,bar,there,it,and,all,values,np float 64,np float 32,time difference of", NULL},
    {T(MEAN), "mean,means,average,averages,avg,ave,av,e,long run,long term,steady state,time average,"
              "time averaged,time avg,time weighted,grand mean,sample mean,point estimate,over time,over total time,"
              "cumulative average", NULL},
    {T(WHO), "customer,customers,cust,custs,job,jobs,client,clients,packet,packets,pkts,call,calls,"
             "caller,callers,patient,patients,entity,entities,request,requests,req,people,persons,"
             "person,car,cars,part,parts,user,users,order,orders,item,items,unit,units,message,"
             "messages,task,tasks,passenger,passengers,vehicle,vehicles,truck,trucks,individuals,"
             "arriving customer", NULL},
    {T(WHO) | T(EACH), "per customer,per job,per call,per patient,per request,per packet,per part,"
                       "per visit,per customer served,per failure", NULL},
    {T(EACH), "each,per run,per replication,per rep,per trial", NULL},
    {T(NUMBER), "number,num,no of,no in,no at,nr,n,#,count,length,len,size,population,content,depth", NULL},
    {T(MEAN) | T(NUMBER), "mean no,average no,avg no,ave no,av no", NULL},
    {T(SOME) | T(UNKNOWN), "no,not,non,never,without,excluding,except,only,given,if,when,unless,those,"
                           "among,idle", NULL},
    {T(NOT) | T(WAIT), "no wait,no waiting,not wait,not waiting,did not wait,do not wait,does not wait,"
                       "without wait,without waiting,zero wait,wait 0,wq 0,no delay,not delayed", NULL},
    {T(TIME), "time,times,t,duration", NULL},
    {T(WAIT), "wait,waits,waiting,waited,awaiting", NULL},
    {T(WAIT) | T(SOME), "wait > 0,waiting time > 0,w q > 0,wq > 0,delay > 0", NULL},
    {T(WAIT) | T(NUMBER), "customers waiting,jobs waiting,calls waiting,patients waiting,machines waiting,"
                          "machines waiting for repair,machines awaiting repair,waiting customers,"
                          "waiting jobs,waiting machines", NULL},
    {T(WAIT) | T(TIME), "customers waiting time,jobs waiting time,patients waiting time", NULL},
    {T(DOWN) | T(TIME), "downtime", NULL},
    {T(DELAY), "delay,delays,delayed", NULL},
    {T(QUEUE), "queue,q,line,queued,queueing,queuing,buffer,waiting line,waiting room,excluding service,"
               "excl service,before service,without service,queue only,until service,before repair,"
               "repair queue,not including service,excluding those in service", NULL},
    {T(WAIT) | T(QUEUE), "waiting for service,wait for service,waiting for repair,wait for repair,"
                         "awaiting repair,waiting time for repair,waiting for a repairman", NULL},
    {T(SYSTEM), "system,sys,shop,repair shop,facility,bank,including service,incl service,"
                "wait + service,waiting + service,queue + service,waiting + in service,"
                "wait + repair,waiting + repair,queue + repair,queue + in service", NULL},
    {T(NODE), "node,nodes,station,stations,stage,stages,service node,center,centre", NULL},
    {T(WHOLE), "overall,network,end to end,e 2 e,whole,global,system wide,fleet", NULL},
    {T(RESPONSE), "response,resp,sojourn,residence,turnaround,flow time,lead time,throughput time,"
                  "latency,length of stay,stay,stays", NULL},
    {T(RESPONSE) | T(WHOLE), "end to end delay,e 2 e delay", NULL},
    {T(L), "l", NULL},
    {T(W), "w", NULL},
    {T(MEAN) | T(NUMBER) | T(QUEUE) | T(SYMBOL), "lq,l q,nq,n q", NULL},
    {T(MEAN) | T(NUMBER) | T(SYSTEM), "ls,l s,ns,e n,wip,work in process,work in progress", NULL},
    {T(NUMBER) | T(QUEUE), "qlen", NULL},
    {T(MEAN) | T(TIME) | T(QUEUE), "wq,w q,tq,t q,e t q", NULL},
    {T(MEAN) | T(TIME) | T(SYSTEM), "ws,w s,e t", NULL},
    {T(MEAN) | T(WAIT), "e w", NULL},
    {T(RHO), "rho,\u03C1", NULL},
    {T(UTILIZATION), "utilization,utilisation,util,utilized,utilised,utilization factor,"
                     "utilisation factor,usage,agent occupancy,server occupancy,server occupation", NULL},
    {T(BUSY), "busy", NULL},
    {T(SERVER), "c,server,servers,per server,repairman,repairmen,repairer,repairers,repairperson,crew,"
                "repair crew,technician,technicians,mechanic,mechanics,teller,tellers,agent,agents,"
                "operator,operators,cashier,cashiers,clerk,clerks,doctor,doctors,nurse,worker,workers,"
                "resource,channel,channels,trunk,trunks,cpu,link,counter,pump,barber", NULL},
    {T(SHARE), "probability,prob,p,pr,fraction,frac,share,proportion,ratio,chance", NULL},
    {T(SHARE) | T(TIME), "probability % of time", NULL},
    {T(PERCENT), "%,percent,percentage,pct,per cent", NULL},
    {T(RATE), "rate", NULL},
    {T(LOSS), "loss,losses,lost,drop,drops,dropped,dropping,rejected,rejection,reject,denied,refused,"
              "turned away,balk,balked,balking,overflow", NULL},
    {T(BLOCK), "block,blocked,blocking", NULL},
    {T(SHARE) | T(BLOCK), "pb,p b,pblock", NULL},
    {T(SHARE) | T(LOSS), "ploss", NULL},
    {T(SHARE) | T(WAIT), "pw,pwait", NULL},
    {T(ABANDON), "abandon,abandoned,abandonment,abandoning,renege,reneged,reneging", NULL},
    {T(THROUGHPUT), "throughput,thruput,tput,departure rate,completion rate,output rate", NULL},
    {T(SERVED), "served,completed,processed,departed,finished,departures,completions", NULL},
    {T(AVAILABILITY), "availability,avail", NULL},
    {T(MACHINE), "machine,machines", NULL},
    {T(DOWN), "down,stopped", NULL},
    {T(UP), "up,running,working,operating,operational,available", NULL},
    {T(FAILED), "failed,broken,broken down", NULL},
    {T(FAILURE), "failure,failures,breakdown,breakdowns", NULL},
    {T(MTTF), "mttf,time to failure", NULL},
    {T(MTTF) | T(FIRST), "mttff,mttsf,system mttf,mttf system,time to first system failure,"
                         "time to system failure,time until system failure,time to crash,"
                         "time until crash,crash time,time to stop,time to first stop,"
                         "system lifetime,time to system crash", NULL},
    {T(REPAIR), "repair,repairs,mttr", NULL},
    {T(SERVICE), "service,svc,mu,\u03BC,\u00B5,handle,handling,holding", NULL},
    {T(ARRIVAL), "arrival,arrivals,arrived,interarrival,inter arrival,between arrivals,lambda,lam,"
                 "\u03BB", NULL},
    {T(EMPTY), "empty", NULL},
    {T(EMPTY) | T(SYSTEM), "no customers in the system,no customers in system", NULL},
    {T(EMPTY) | T(SHARE), "p 0,\u03C0 0,pi 0", NULL},
    {T(PROFIT), "profit", NULL},
    {T(TOTAL), "total,totals,tot", NULL},
    {T(STATISTIC), "max,maximum,maxima,minimum,peak,longest,shortest,largest,worst,sum,cumulative,var,"
                   "variance,variances,sd,std,stdev,stddev,dev,deviation,median,percentile,percentiles,"
                   "quantile,quantiles,error,err,diff,difference,current,last,instantaneous,target,"
                   "limit,threshold,area,conditional,p 25,p 50,p 75,p 90,p 95,p 99", NULL},
    {T(THEORY), "theory,theoretical,theoretically,theo,theor,th,analytic,analytical,analytically,formula,"
                "formulas,formulae,predicted,prediction,closed form,textbook,little", NULL},
    {T(FORMULA), "exact,expected,expect,calculated,erlang b,erlang c,reference,true,mva,pollaczek,p k", NULL},
    {T(SIMULATED), "simulated,simulation,sim,observed,obs,measured,empirical,estimated,estimate,"
                   "estimates,est,actual,experimental,monte carlo,simpy,sim py", NULL},
    {T(RESULT), "result,results,statistics,stats,metric,metrics,summary,output,outputs,report,final,"
                "performance,measures,kpi,kpis,data,report on tally stat collector >,"
                "report on accumulate stat collector >", NULL},
    {T(INPUT), "input,inputs,parameter,parameters,params,param,config,configuration,settings,setup,"
               "args,offered,traffic intensity,capacity", NULL},
    {T(PROMPT), "enter,please,how many,type", NULL},
    {T(RUN), "run,runs,replication,replications,replicate,replica,rep,reps,trial,trials,seed,"
             "random seed", NULL},
    {T(PROGRESS), "progress,step,batch,so far,after,checkpoint,interim,iteration,iter,tick,snapshot,"
                  "running mean,running average,running avg", NULL},
    {T(WARMUP), "warmup,warm up,burn in,burnin,transient,discarded", NULL},
    {T(WARMED), "after warmup,after warm up,after the warm up,post warmup,post warm up,after burn in,"
                "excluding warmup,excluding warm up", NULL},
    {T(CLOCK), "simulated time,time simulation ended,simulation ended at time,simulation clock,"
               "simulation end time,time simulated", NULL},
    {T(SE), "se,s e,sem,stderr,std err,std error,standard error,standard errors,std errors", NULL},
    {T(INTERVAL), "ci,c i,confidence,confidence interval,confidence intervals,conf int", NULL},
    {T(HALF), "\u00B1,half width,half widths,halfwidth,halfwidths,hw", NULL},
    {T(LOW), "low,lower,lo,lower bound", NULL},
    {T(HIGH), "high,upper,hi,upper bound", NULL},
    {T(PER), "per,/", NULL},
    {0, "us,usec,\u00B5 s,\u03BC s,microseconds", "microseconds"},
    {0, "ms,msec,millisecond,milliseconds", "milliseconds"},
    {0, "s,sec,secs,second,seconds", "seconds"},
    {0, "min,mins,minute,minutes", "minutes"},
    {0, "h,hr,hrs,hour,hours", "hours"},
    {0, "day,days", "days"},
    {0, "week,weeks", "weeks"},
    {0, "year,years,yr", "years"},
    {T(PER), "per unit time,per time unit,per unit of time,/ time unit,/ unit time", NULL},
    {0, NULL, NULL},
};

#define ANY (T(MEAN) | T(WHO) | T(MACHINE) | T(NODE) | T(WHOLE))
#define TIMED (ANY | T(EACH) | T(TIME) | T(W))
#define SHARED (ANY | T(EACH) | T(SHARE) | T(PERCENT) | T(SYSTEM))
#define COUNTED (ANY | T(EACH) | T(NUMBER))
#define METRIC(needed, allowed, fleet, network) {needed, allowed, SENSE_METRIC, fleet, network, NULL}
#define WAITING(needed) METRIC(needed, TIMED | T(WAIT) | T(DELAY), "waiting_time", "waiting_time")
#define RESPONSE(needed, allowed) METRIC(needed, TIMED | (allowed), "response_time", "response_time")
#define EITHER_TIME(needed) \
    {needed, TIMED | T(WAIT), SENSE_METRIC, "waiting_time", "waiting_time", "response_time"}
#define IN_QUEUE(needed) METRIC(needed, COUNTED | T(WAIT) | T(QUEUE), "queue_length", "queue_length")
#define PRESENT(needed, allowed) METRIC(needed, COUNTED | (allowed), "failed", "number")
#define AT_WORK(needed) \
    METRIC(needed, SHARED | T(SERVER) | T(RHO) | T(RATE) | T(TIME) | T(BUSY) | T(REPAIR), "utilization", "utilization")
/* A share of customers is one with a word for it, with a percent sign, or a "rate". */
#define OF_CUSTOMERS(what, allowed, fleet, network) \
    METRIC((what) | T(SHARE), SHARED | T(ARRIVAL) | T(SOME) | (allowed), fleet, network), \
    METRIC((what) | T(PERCENT), SHARED | T(ARRIVAL) | T(SOME) | T(RATE) | (allowed), fleet, network)
#define INPUT(needed, allowed) {needed, ANY | T(EACH) | (allowed), SENSE_INPUT, NULL, NULL, NULL}
#define LENGTH(needed, allowed, fleet, network) \
    {needed, T(NUMBER) | T(TOTAL) | T(EACH) | (allowed), SENSE_LENGTH, fleet, network, NULL}

const struct sense senses[] = {
    WAITING(T(QUEUE) | T(TIME)),
    WAITING(T(QUEUE) | T(DELAY)),
    IN_QUEUE(T(QUEUE) | T(NUMBER)),
    IN_QUEUE(T(WAIT) | T(NUMBER)),
    METRIC(T(QUEUE) | T(WAIT), T(MEAN) | T(NODE) | T(WHOLE) | T(W), "waiting_time", "waiting_time"),
    METRIC(T(QUEUE) | T(WAIT) | T(EACH) | T(WHO), T(MEAN), "waiting_time", "waiting_time"),
    METRIC(T(QUEUE) | T(MEAN), ANY, "queue_length", "queue_length"),
    {T(QUEUE) | T(L), COUNTED, SENSE_METRIC, "queue_length", "queue_length", "number"},
    {T(QUEUE) | T(WAIT), ANY, SENSE_METRIC, "waiting_time", "waiting_time", "queue_length"},
    {T(WAIT) | T(WHO), T(MEAN), SENSE_METRIC, "waiting_time", "waiting_time", "queue_length"},
    {T(WAIT) | T(MACHINE), T(MEAN), SENSE_METRIC, "waiting_time", "waiting_time", "queue_length"},
    RESPONSE(T(RESPONSE), T(SYSTEM)),
    RESPONSE(T(RESPONSE) | T(MEAN), T(SYSTEM) | T(TOTAL)),
    RESPONSE(T(SYSTEM) | T(TIME), T(WAIT) | T(DELAY)),
    RESPONSE(T(SYSTEM) | T(WAIT), 0),
    RESPONSE(T(SYSTEM) | T(DELAY), 0),
    RESPONSE(T(TOTAL) | T(TIME) | T(MEAN), T(SYSTEM)),
    EITHER_TIME(T(WAIT)),
    EITHER_TIME(T(DELAY)),
    RESPONSE(T(W), T(SYSTEM)),
    RESPONSE(T(NODE) | T(TIME) | T(MEAN), 0),
    RESPONSE(T(WHOLE) | T(TIME) | T(MEAN), 0),
    PRESENT(T(L), T(SYSTEM)),
    PRESENT(T(SYSTEM) | T(NUMBER), 0),
    PRESENT(T(SYSTEM) | T(WHO), 0),
    PRESENT(T(SYSTEM) | T(MEAN), 0),
    PRESENT(T(NODE) | T(NUMBER), 0),
    METRIC(T(MEAN) | T(NUMBER), T(WHO) | T(WHOLE), NULL, "number"),
    METRIC(T(MEAN) | T(WHO), T(WHOLE) | T(NODE), NULL, "number"),
    {T(RHO), ANY | T(PERCENT), SENSE_OFTEN_INPUT, "utilization", "utilization", NULL},
    {T(UTILIZATION) | T(MACHINE), SHARED, SENSE_METRIC, "utilization", "utilization", "availability"},
    AT_WORK(T(UTILIZATION)),
    AT_WORK(T(BUSY) | T(SHARE)),
    AT_WORK(T(BUSY) | T(PERCENT)),
    OF_CUSTOMERS(T(LOSS), T(BLOCK), NULL, "p_loss"),
    OF_CUSTOMERS(T(BLOCK), 0, NULL, "p_loss"),
    OF_CUSTOMERS(T(ABANDON), 0, NULL, "p_abandon"),
    METRIC(T(LOSS) | T(RATE), SHARED | T(BLOCK), NULL, "p_loss"),
    METRIC(T(BLOCK) | T(RATE), SHARED, NULL, "p_loss"),
    METRIC(T(ABANDON) | T(RATE), SHARED, NULL, "p_abandon"),
    METRIC(T(WAIT) | T(SHARE) | T(NUMBER), SHARED | T(SOME), "p_wait", "p_wait"),
    OF_CUSTOMERS(T(WAIT), T(QUEUE) | T(NOT), "p_wait", "p_wait"),
    OF_CUSTOMERS(T(DELAY), T(QUEUE), "p_wait", "p_wait"),
    METRIC(T(EMPTY) | T(SHARE), SHARED | T(TIME), NULL, "p_number.0"),
    METRIC(T(EMPTY) | T(SHARE) | T(DOWN), SHARED, "p_down.0", NULL),
    METRIC(T(DIGITS) | T(SHARE) | T(DOWN), SHARED, "p_down.", NULL),
    METRIC(T(DIGITS) | T(SHARE) | T(NUMBER), SHARED, NULL, "p_number."),
    METRIC(T(DIGITS) | T(SHARE) | T(SYSTEM), SHARED, NULL, "p_number."),
    METRIC(T(DOWN) | T(TIME) | T(MEAN), T(WHO) | T(EACH), "response_time", NULL),
    METRIC(T(THROUGHPUT), ANY | T(SYSTEM) | T(RATE) | T(PER) | T(REPAIR) | T(SERVED), "throughput", "throughput"),
    METRIC(T(SERVED) | T(PER), ANY | T(REPAIR), "throughput", "throughput"),
    METRIC(T(AVAILABILITY), SHARED, "availability", NULL),
    METRIC(T(UP) | T(SHARE) | T(MACHINE), SHARED, "availability", NULL),
    METRIC(T(DOWN), COUNTED | T(L), "down", NULL),
    METRIC(T(FAILED), COUNTED | T(L), "failed", NULL),
    METRIC(T(UP), COUNTED, "running", NULL),
    METRIC(T(PROFIT) | T(PER), T(MEAN) | T(RATE), "profit", NULL),
    METRIC(T(MTTF) | T(FIRST), T(MEAN) | T(SYSTEM) | T(WHOLE), "time_to_stop", NULL),
    {T(MTTF), T(MEAN), SENSE_OFTEN_INPUT, "time_to_stop", NULL, NULL},
    LENGTH(T(FAILURE), T(MACHINE), "failures", NULL),
    LENGTH(T(WHO), T(SERVED) | T(ARRIVAL), NULL, "customers"),
    LENGTH(T(CLOCK), 0, "time", "time"),
    INPUT(T(SERVICE), T(TIME) | T(RATE) | T(PER) | T(SERVER)),
    INPUT(T(ARRIVAL), T(TIME) | T(RATE) | T(PER)),
    INPUT(T(REPAIR), T(TIME) | T(RATE) | T(PER)),
    INPUT(T(FAILURE), T(TIME) | T(RATE) | T(PER)),
    INPUT(T(SERVER), T(NUMBER)),
    INPUT(T(MACHINE), T(NUMBER)),
    INPUT(T(INPUT), ~(uint64_t)0),
    {0, 0, SENSE_METRIC, NULL, NULL, NULL},
};
/* clang-format on */
