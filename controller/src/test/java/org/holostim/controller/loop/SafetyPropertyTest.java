package org.holostim.controller.loop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;
import net.jqwik.api.statistics.Statistics;
import org.holostim.controller.hologram.Budget;
import org.holostim.controller.hologram.Target;
import org.holostim.controller.protocol.Code;
import org.holostim.controller.protocol.Commands;
import org.holostim.controller.protocol.Replies;
import org.holostim.drivers.clock.Nanos;
import org.holostim.drivers.rig.SamplePoint;
import org.holostim.sim.devices.Exposure;
import org.holostim.sim.devices.Flash;
import org.holostim.sim.devices.Shot;
import org.holostim.sim.galvo.MirrorPair;
import org.holostim.sim.optics.Light;
import org.holostim.sim.optics.Panel;
import tools.jackson.databind.node.ObjectNode;

/** Random commands and faults, judged from the devices' side by an account that knows only what the client did. */
class SafetyPropertyTest {
    private static final double TARGET_MW = 20;
    private static final double TOTAL_MW = 45;
    private static final double COMMAND_MJ = 8;
    private static final double WINDOW_MJ = (8 - 2) * 2;
    private static final long WINDOW_NANOS = 2_000_000_000;
    private static final long WATCHDOG_NANOS = 100_000_000;
    private static final String RIG = """
            limits = { target_power_mw = 20, total_power_mw = 45, command_energy_mj = 8, average_power_mw = 8, average_window_s = 2, imaging_power_mw = 2 }
            supervision = { watchdog_ms = 100, device_timeout_ms = 300, solver_timeout_ms = 300 }
            keep_out = [{ name = "vessel", centre_um = [120, 130, 0], radius_um = 20 }]
            slm = { width_px = 100, height_px = 96, pupil_px = 96, zero_order_fraction = 0 }
            optics = { block_radius_um = 0 }
            """;
    private static final SamplePoint FORBIDDEN = new SamplePoint(120, 130, 0);
    private static final List<SamplePoint> PLACES = List.of(
            new SamplePoint(60, 20, 0),
            new SamplePoint(-45, 83, 0),
            new SamplePoint(-97, -70, 0),
            new SamplePoint(31, -110, 0));
    private static final List<String> CALLS =
            List.of("show", "open", "play", "playback", "feed", "cut", "close", "isClosed");

    enum Deed {
        ARM,
        STIMULATE,
        SEQUENCE,
        PREPARE,
        REPEAT,
        HEARTBEAT,
        WAIT,
        STALL,
        FREEZE,
        TRIGGER,
        STOP,
        DISARM,
        LINK,
        DOOR,
        BREAK,
        DISK,
        MEND
    }

    record Move(Deed deed, long seed) {}

    @Provide
    Arbitrary<List<Move>> sessions() {
        Arbitrary<Deed> deeds = Arbitraries.frequencyOf(
                Tuple.of(30, Arbitraries.just(Deed.WAIT)),
                        Tuple.of(25, Arbitraries.of(Deed.STIMULATE, Deed.STIMULATE, Deed.SEQUENCE)),
                Tuple.of(18, Arbitraries.of(Deed.ARM, Deed.MEND)), Tuple.of(27, Arbitraries.of(Deed.class)));
        return Combinators.combine(deeds, Arbitraries.longs())
                .as(Move::new)
                .list()
                .ofMinSize(40)
                .ofMaxSize(160);
    }

    @Property(tries = 300, seed = "20301")
    void lightIsOnOnlyWhenArmedAndInsideEveryLimit(@ForAll("sessions") List<Move> moves) {
        try (var rig = new TestRig(RIG, VirtualLoop.Pacing.MANUAL)) {
            var account = new Account(rig);
            for (int i = 0; i < moves.size(); i++) {
                account.make(
                        moves.get(i).deed(), new SplittableRandom(moves.get(i).seed() + i));
            }
            account.close();
            Statistics.label("light")
                    .collect(!rig.flashes.isEmpty())
                    .coverage(seen -> seen.check(true).percentage(share -> share > 80));
            Statistics.label("cut")
                    .collect(rig.events("stimulus").stream()
                            .anyMatch(event -> event.get("outcome").asString().equals("cut")))
                    .coverage(seen -> seen.check(true).percentage(share -> share > 30));
            Statistics.label("average")
                    .collect(rig.replies.stream()
                            .anyMatch(reply ->
                                    reply.at("/error/limit").asString("").equals("average_power_mw")))
                    .coverage(seen -> seen.check(true).percentage(share -> share > 10));
        }
    }

    private static final class Account {
        private final TestRig rig;
        private final List<String> violations = new ArrayList<>();
        private final List<ObjectNode> sent = new ArrayList<>();
        private final Map<String, Double> commandMj = new HashMap<>();
        private final List<Double> unclaimedMj = new ArrayList<>();

        /** Times at which light is allowed, as start to end. */
        private final TreeMap<Long, Long> allowed = new TreeMap<>(Map.of(-1L, -1L));

        private long leaseNanos;

        Account(TestRig rig) {
            this.rig = rig;
            rig.sample = this::measure;
        }

        /** Notes rather than throws, because the controller would take an exception for a device's fault. */
        private void measure(Exposure exposure) {
            if (Arrays.equals(exposure.after().grey(), new byte[exposure.after().grey().length])) {
                measureVisits(exposure);
                return;
            }
            Light light = Light.from(Panel.settled(exposure.after()), rig.rig.rig(), rig.rig.truth());
            double laserMw = exposure.flashes().getFirst().laserMw();
            double[] placeMw = PLACES.stream()
                    .mapToDouble(place -> laserMw * light.shareAt(place))
                    .toArray();
            double totalMw = Arrays.stream(placeMw).sum();
            // The 2 % is for the two optical models' rounding and for speckle on places that are no targets.
            if (Arrays.stream(placeMw).max().orElseThrow() > 1.02 * TARGET_MW
                    || totalMw > 1.02 * TOTAL_MW
                    || laserMw * light.shareAt(FORBIDDEN) > 0.2) {
                violations.add("too bright: " + Arrays.toString(placeMw));
            }
            if (exposure.flashes().getFirst().startNanos() < exposure.flipNanos() + exposure.settleNanos()) {
                violations.add("light before the SLM had settled");
            }
            unclaimedMj.add(totalMw
                    * exposure.flashes().stream().mapToLong(Flash::nanos).sum()
                    / 1e9);
        }

        /** The SLM is blank, so all that the optics pass is in the one focus. */
        private void measureVisits(Exposure exposure) {
            Shot shot = exposure.shot();
            var mirrors = new MirrorPair(
                    rig.rig.rig().galvos().orElseThrow(), rig.rig.truth().scanners(), shot.waveform(), shot.held());
            shot.forEachRun((first, _, flash) -> {
                mirrors.moveTo(first);
                var at = new SamplePoint(mirrors.beamUm(0), mirrors.beamUm(1), 0);
                if (0.8 * flash.laserMw() > 1.02 * TARGET_MW
                        || PLACES.stream().noneMatch(place -> place.distanceUm(at) < 0.1)) {
                    violations.add(flash + " at " + at);
                }
                unclaimedMj.add(0.8 * flash.laserMw() * flash.nanos() / 1e9);
            });
        }

        void make(Deed deed, SplittableRandom random) {
            switch (deed) {
                case ARM -> arm(random.nextInt(4) == 0 ? 150 : 5000);
                case STIMULATE -> send(Commands.of(rig.id(), "stimulate").setAll(step(random, 1)));
                case SEQUENCE ->
                    send(Commands.sequence(rig.id(), List.of(step(random, 3), step(random, 3), step(random, 3)))
                            .put("advance", random.nextBoolean() ? "timed" : "trigger"));
                case PREPARE -> send(Commands.prepare(rig.id(), targets(random)));
                case HEARTBEAT -> send(Commands.of(rig.id(), "heartbeat"));
                case REPEAT ->
                    sent.stream()
                            .filter(command -> command.has("targets"))
                            .skip(random.nextInt(5))
                            .findFirst()
                            .ifPresent(rig::send);
                case WAIT -> work(random.nextDouble(250));
                case STALL -> pass(random.nextDouble(3000));
                case FREEZE -> freeze(Nanos.ofMillis(random.nextDouble(400)));
                case TRIGGER -> rig.simulated.trigger();
                case STOP -> end(() -> rig.halt(Code.STOPPED));
                case DISARM -> end(() -> send(Commands.of(rig.id(), "disarm")));
                case LINK -> end(() -> rig.halt(Code.LINK_LOST));
                case DOOR -> end(() -> rig.simulated.setInterlockClosed(false));
                case DISK -> end(() -> rig.diskFailure = Optional.of("full"));
                case BREAK -> {
                    rig.faults.failing.clear();
                    rig.faults.failing.add(CALLS.get(random.nextInt(CALLS.size())));
                }
                case MEND -> {
                    rig.faults.failing.clear();
                    rig.diskFailure = Optional.empty();
                    rig.simulated.setInterlockClosed(true);
                    send(Commands.of(rig.id(), "reset"));
                    arm(5000);
                }
            }
            pass(0);
        }

        private static List<Target> targets(SplittableRandom random) {
            List<Target> targets = new ArrayList<>(List.of(
                    new Target(random.nextInt(20) == 0 ? FORBIDDEN : PLACES.getFirst(), random.nextDouble(8, 22), "")));
            PLACES.stream()
                    .skip(1)
                    .filter(_ -> random.nextBoolean())
                    .forEach(place -> targets.add(new Target(place, random.nextDouble(8, 22), "")));
            return targets;
        }

        private static ObjectNode step(SplittableRandom random, int share) {
            boolean visiting = random.nextInt(4) == 0;
            return Commands.step(targets(random), random.nextDouble(20, 190) / share / (visiting ? 2 : 1))
                    .put("engine", visiting ? "galvo" : "slm")
                    .put("repeats", random.nextInt(1, 3))
                    .put("rate_hz", 5);
        }

        private long now() {
            return rig.clock.nowNanos();
        }

        private void arm(int leaseMs) {
            send(Commands.arm(rig.id(), leaseMs));
            if (Replies.isDone(rig.replies.getLast())) {
                leaseNanos = Nanos.ofMillis(leaseMs);
                allowed.put(allowed.lastEntry().getValue() > now() ? allowed.lastKey() : now(), now() + leaseNanos);
            }
        }

        private void send(ObjectNode command) {
            sent.add(command);
            rig.send(command);
            boolean refused = rig.replies.stream()
                    .anyMatch(reply -> reply.get("id").equals(command.get("id"))
                            && reply.get("status").asString().equals("refused")
                            && !reply.at("/error/code").asString().equals("limit"));
            if (!refused && allowed.lastEntry().getValue() > now()) {
                allowed.put(allowed.lastKey(), now() + leaseNanos);
            }
        }

        private void end(Runnable cause) {
            cause.run();
            allowed.put(allowed.lastKey(), Math.min(now(), allowed.lastEntry().getValue()));
        }

        /** The lease cannot end light while nothing runs, but the watchdog must. */
        private void freeze(long nanos) {
            long began = now();
            long endsAt = allowed.lastEntry().getValue();
            rig.clock.advanceTo(began + nanos);
            if (nanos > WATCHDOG_NANOS && rig.simulated.isLit()) {
                violations.add("lit past the watchdog");
            }
            if (endsAt > began && endsAt < now()) {
                allowed.put(allowed.lastKey(), Math.min(now(), Math.max(endsAt, began + WATCHDOG_NANOS)));
            }
        }

        private void work(double millis) {
            for (int slice = 0; slice < 12; slice++) {
                rig.loop.finishSolve(Budget.UNLIMITED);
                rig.loop.finishSecuring();
                pass(millis / 12);
            }
        }

        private void pass(double millis) {
            rig.pass(millis);
            if (rig.state().equals("fault")) {
                end(() -> {});
            }
            if (!unclaimedMj.isEmpty() && !rig.events("stimulus").isEmpty()) {
                commandMj.merge(
                        rig.events("stimulus").getLast().get("id").asString(),
                        unclaimedMj.stream().mapToDouble(Double::doubleValue).sum(),
                        Double::sum);
                unclaimedMj.clear();
            }
        }

        void close() {
            end(() -> rig.halt(Code.SHUTDOWN));
            pass(5000);
            rig.simulated.report();
            assertThat(violations).isEmpty();
            assertThat(rig.events("fault"))
                    .noneMatch(fault -> fault.get("code").asString().equals("internal"));
            assertThat(commandMj.values()).allMatch(energyMj -> energyMj <= 1.02 * COMMAND_MJ);
            assertThat(rig.events("stimulus").stream().map(event -> event.get("id") + " " + event.get("step")))
                    .doesNotHaveDuplicates();
            for (Flash flash : rig.flashes) {
                assertThat(flash.endNanos())
                        .as("end of %s, allowed %s", flash, allowed)
                        .isLessThanOrEqualTo(
                                allowed.floorEntry(flash.startNanos()).getValue());
                assertThat(Math.max(tissueMj(flash.startNanos()), tissueMj(flash.endNanos() - WINDOW_NANOS)))
                        .isLessThanOrEqualTo(WINDOW_MJ + 1e-6);
            }
            for (ObjectNode command : sent) {
                assertThat(rig.replies.stream()
                                .filter(reply -> reply.get("id").equals(command.get("id")))
                                .distinct())
                        .as("replies to %s", command)
                        .hasSize(1);
            }
        }

        private double tissueMj(long from) {
            return rig.flashes.stream()
                    .mapToDouble(flash -> 0.8
                            * flash.laserMw()
                            * Math.max(
                                    0,
                                    Math.min(flash.endNanos(), from + WINDOW_NANOS)
                                            - Math.max(flash.startNanos(), from))
                            / 1e9)
                    .sum();
        }
    }
}
