package org.holostim.controller.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.holostim.controller.protocol.Topics;
import org.holostim.drivers.clock.VirtualClock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InboxTest {
    private final Topics topics = new Topics("sim");
    private final VirtualClock clock = new VirtualClock(Instant.EPOCH);
    private final StringBuilder done = new StringBuilder();
    private final Inbox inbox =
            new Inbox(topics, clock, (_, _, overtaken) -> done.append(overtaken ? 'x' : 'c'), _ -> done.append('!'));

    /** c is a command, m a stop on the main connection, and e a stop on the express one. */
    private void arrive(String arrivals) {
        arrivals.chars()
                .forEach(kind -> (kind == 'e' ? inbox.express() : inbox.main())
                        .message(kind == 'c' ? topics.command() : topics.stop(), new byte[1], false));
    }

    /** ! is a halt, and x a command that may not act. */
    @ParameterizedTest
    @CsvSource({"cem,c!", "cme,c!", "eccmc,!xxc", "mce,!c", "emcem,!c!", "mcecem,!cc!", "ecemcmc,!x!xc", "cmcm,c!c!"})
    void aStopHaltsAtItsFirstCopyAndNothingThatWasSentBeforeItActs(String arrivals, String expected) {
        arrive(arrivals);
        assertThat(done).hasToString(expected);
    }

    @Test
    void aStopWhoseMainCopyIsLostCostsTheConnectionAndNotEveryLaterCommand() {
        arrive("ec");
        assertThat(inbox.loss()).isEmpty();
        clock.advanceTo(Inbox.LONGEST_BACKLOG_NANOS + 1);
        arrive("c");
        assertThat(inbox.loss()).isPresent();
    }
}
