package plimsoll.bridge;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.runtime.state.KeyGroupedInternalPriorityQueue;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.InternalTimer;
import org.apache.flink.streaming.api.operators.InternalTimerService;
import org.apache.flink.streaming.api.operators.Triggerable;
import org.apache.flink.streaming.api.windowing.assigners.WindowAssigner;
import org.apache.flink.streaming.runtime.operators.windowing.WindowOperator;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.function.ThrowingRunnable;

/** Watches what an operator does with timers and the clock, and stops timers that never end. */
final class TimeWatch {
  /** Timers went on setting timers within one step. */
  static final class Runaway extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final String domain;
    final long time;
    final long limit;

    Runaway(String domain, long time, long limit) {
      this.limit = limit;
      this.domain = domain;
      this.time = time;
    }
  }

  private final Subtask subtask;
  private final boolean isWindow;
  /** The timers that other timers have set in this step. Only these can run away. */
  private final Set<Object> chained = new HashSet<>();

  private int chainedStep = -1;
  private long chainedFirings;
  private boolean firing;

  private TimeWatch(Subtask subtask) {
    this.subtask = subtask;
    isWindow = subtask.operator() instanceof WindowOperator;
  }

  static void attach(Subtask subtask) {
    if (!(subtask.operator() instanceof AbstractStreamOperator<?> operator)) return;
    TimeWatch watch = new TimeWatch(subtask);
    timerServicesOf(subtask).forEach(watch::watchTimers);
    if (!subtask.probe.reportsClock()) return;
    if (watch.isWindow) watch.spareAssigner();
    // Without keys there is no timer service, and a function's context holds the clock itself.
    watch.watchClock(operator, "processingTimeService");
    for (String context : new String[] {"context", "rContext", "rwContext"}) {
      Object holder = Reflect.has(operator, context) ? Reflect.get(operator, context) : null;
      if (holder != null) watch.watchClock(holder, "processingTimeService", "timerService");
    }
  }

  static Collection<InternalTimerService<?>> timerServicesOf(Subtask subtask) {
    if (subtask.state.backend == null || !Reflect.has(subtask.operator(), "timeServiceManager")) return List.of();
    return Reflect.<Map<String, InternalTimerService<?>>>get(Reflect.get(subtask.operator(), "timeServiceManager"), "timerServices").values();
  }

  private void watchTimers(Object service) {
    watchClock(service, "processingTimeService");
    KeyGroupedInternalPriorityQueue<?> event = Reflect.get(service, "eventTimeTimersQueue");
    KeyGroupedInternalPriorityQueue<?> processing = Reflect.get(service, "processingTimeTimersQueue");
    Reflect.set(service, "eventTimeTimersQueue", watchQueue("event", event, processing));
    Reflect.set(service, "processingTimeTimersQueue", watchQueue("processing", processing, event));
    Triggerable<Object, Object> target = Reflect.get(service, "triggerTarget");
    Reflect.set(
        service,
        "triggerTarget",
        new Triggerable<Object, Object>() {
          @Override
          public void onEventTime(InternalTimer<Object, Object> timer) throws Exception {
            fire("event", timer, () -> target.onEventTime(timer));
          }

          @Override
          public void onProcessingTime(InternalTimer<Object, Object> timer) throws Exception {
            fire("processing", timer, () -> target.onProcessingTime(timer));
          }
        });
  }

  private Object watchQueue(String domain, KeyGroupedInternalPriorityQueue<?> queue, KeyGroupedInternalPriorityQueue<?> other) {
    return Proxies.around(queue, call -> {
      boolean adds = call.name().equals("add");
      if (!adds && !call.name().equals("remove")) return call.proceed();
      int size = queue.size();
      Object result = call.proceed();
      InternalTimer<?, ?> timer = (InternalTimer<?, ?>) call.arguments()[0];
      // What add and remove return is whether the head changed, so only the size tells whether they did anything.
      if (size != queue.size()) {
        note(adds ? "set" : "delete", domain, timer);
        if (firing && adds) chained.add(timer);
        if (domain.equals("processing") && subtask.probe.reportsClock()) subtask.log.clockRead();
      } else if (!adds && other.getSubsetForKeyGroup(subtask.state.backend.getCurrentKeyGroupIndex()).contains(timer)) {
        warnOfDomain(domain, timer);
      }
      return result;
    });
  }

  private void fire(String domain, InternalTimer<?, ?> timer, ThrowingRunnable<Exception> call) throws Exception {
    if (chainedStep != subtask.run.journal.step) {
      chainedStep = subtask.run.journal.step;
      chainedFirings = 0;
      chained.clear();
    }
    long limit = subtask.run.options.timerFiringsPerStep;
    if (chained.remove(timer) && ++chainedFirings > limit) throw new Runaway(domain, timer.getTimestamp(), limit);
    note("fire", domain, timer);
    firing = true;
    subtask.probe.timer(domain, timer, call);
    firing = false;
  }

  private void note(String action, String domain, InternalTimer<?, ?> timer) {
    subtask.log.timer(action, subtask.currentKey(), subtask.probe.windowOf(timer.getNamespace()), domain, timer.getTimestamp());
  }

  private void warnOfDomain(String deletedIn, InternalTimer<?, ?> timer) {
    if (isWindow || !subtask.probe.reportsClock()) return;
    boolean event = deletedIn.equals("event");
    subtask.log.warning(
        "timer-domain",
        "The %s-time timer at %d for key %s was deleted in %s time, so it will still fire. Call delete%sTimeTimer."
            .formatted(event ? "processing" : "event", timer.getTimestamp(), subtask.showKey(timer.getKey()), deletedIn, event ? "Processing" : "Event"));
  }

  private void watchClock(Object holder, String... fields) {
    for (String field : fields) {
      if (!Reflect.has(holder, field) || !(Reflect.get(holder, field) instanceof ProcessingTimeService clock)) continue;
      Reflect.set(holder, field, Proxies.around(clock, call -> {
        boolean reads = call.name().equals("getCurrentProcessingTime");
        if (reads && (isWindow ? isAskedByWindowFunction() : subtask.probe.reportsClock())) subtask.log.clockRead();
        return call.proceed();
      }));
    }
  }

  /** Flink's assigners read the clock for every row, and asking who reads it is slow. */
  private void spareAssigner() {
    Reflect.set(subtask.operator(), "windowAssignerContext", new WindowAssigner.WindowAssignerContext() {
      @Override
      public long getCurrentProcessingTime() {
        return subtask.run.clock.now;
      }
    });
  }

  /** Triggers and assigners share the window function's clock, but what they do with it is in the outline. */
  private static boolean isAskedByWindowFunction() {
    return StackWalker.getInstance()
        .walk(frames -> frames.limit(10).anyMatch(frame -> frame.getClassName().endsWith("WindowOperator$WindowContext")));
  }
}
