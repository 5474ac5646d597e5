package org.holostim.controller.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import org.holostim.controller.protocol.Topics;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InboxTest {
    /** c is a command, m a stop on the main connection, e a stop on the express one, and ! a halt. */
    @ParameterizedTest
    @CsvSource({"cem,c!", "cme,c!", "ecm,!c!", "mce,!c", "emcem,!c!", "mcecem,!cc!", "ecemcm,!c!c!", "cmcm,c!c!"})
    void aStopHaltsAtItsFirstCopyAndAgainOnlyAfterCommandsThatWereSentBeforeIt(String arrivals, String expected) {
        var topics = new Topics("sim");
        var done = new StringBuilder();
        var inbox = new Inbox(topics, (_, _) -> done.append('c'), _ -> done.append('!'));
        arrivals.chars()
                .forEach(kind -> (kind == 'e' ? inbox.express() : inbox.main())
                        .message(kind == 'c' ? topics.command() : topics.stop(), new byte[1], false));
        assertThat(done).hasToString(expected);
    }
}
