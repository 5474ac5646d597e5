package org.holostim.twin.report;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.holostim.controller.json.Json;
import org.holostim.controller.selftest.Finding;
import org.holostim.controller.selftest.JUnitXml;
import org.holostim.twin.chart.Numbers;
import org.holostim.twin.check.StimulusCheck;
import org.holostim.twin.check.TargetCheck;

/** A replay as the test cases of a CI server: one for each stimulus, and one for all else. */
final class TestCases {
    private static final int MAX_TARGETS_NAMED = 5;

    private final List<Finding> cases = new ArrayList<>();

    void add(int number, StimulusCheck stimulus) {
        cases.add(new Finding(
                "stimulus %d: %s, step %d".formatted(number, stimulus.id(), stimulus.step()),
                stimulus.passed() ? Finding.Verdict.PASS : Finding.Verdict.FAIL,
                stimulus.passed()
                        ? ""
                        : String.join(
                                "; ",
                                Stream.concat(
                                                stimulus.faults().stream(),
                                                stimulus.worstFirst().stream()
                                                        .filter(target -> !target.passed())
                                                        .limit(MAX_TARGETS_NAMED)
                                                        .map(TestCases::describe))
                                        .toList())));
    }

    private static String describe(TargetCheck target) {
        return "#%d%s fails on %s (%s µm aside, %s µm in depth, %s mW for %s)"
                .formatted(
                        target.index(),
                        target.asked().label().isEmpty()
                                ? ""
                                : " " + Json.quoted(target.asked().label()),
                        String.join(", ", target.faults()),
                        Numbers.fixed(target.lateralErrorUm(), 2),
                        Numbers.fixed(target.axialErrorUm(), 2),
                        Numbers.fixed(target.deliveredMw(), 2),
                        Numbers.fixed(target.asked().powerMw(), 2));
    }

    /** A command that was not done is a failure in a strict replay, and otherwise a skip. */
    byte[] xml(Summary summary, boolean strict) {
        Finding.Verdict lesser = strict ? Finding.Verdict.FAIL : Finding.Verdict.SKIP;
        List<Finding> all = new ArrayList<>(cases);
        summary.notDone()
                .forEach(reply -> all.add(new Finding(
                        "command " + reply.path("id").asString("with no id"), lesser, Summary.describe(reply))));
        if (summary.stimuli() == 0) {
            all.add(new Finding("light", lesser, "no light was delivered, so there was nothing to check"));
        }
        all.add(new Finding(
                "replay",
                summary.failures().isEmpty() ? Finding.Verdict.PASS : Finding.Verdict.FAIL,
                String.join("; ", summary.failures())));
        return JUnitXml.of("holostim.twin", all);
    }
}
