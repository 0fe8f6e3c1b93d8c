package io.forefetch.proxy.prefetch;

import io.forefetch.engine.api.Source;
import io.forefetch.engine.api.Trigger;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Url;
import io.forefetch.proxy.scan.ReferrerPolicy;
import io.forefetch.proxy.store.ClientProfile;
import io.forefetch.proxy.store.Entry;
import io.netty.util.AsciiString;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a prefetch. They are built from a {@link ClientProfile}, so that no cookie or
 * credential can slip in.
 */
record PrefetchRequests(Manners manners, Habits habits) {
  private static final AsciiString UPGRADE_INSECURE =
      AsciiString.cached("Upgrade-Insecure-Requests");

  /** What a browser tells every origin. */
  private static final AsciiString[] PREFERENCES = {
    Names.USER_AGENT,
    Names.ACCEPT_LANGUAGE,
    Names.X_REQUESTED_WITH,
    AsciiString.cached("DNT"),
    AsciiString.cached("Sec-GPC"),
    AsciiString.cached("Save-Data")
  };

  /** What it tells every origin of one kind, trusted or not. */
  private static final AsciiString[] ABILITIES = {
    Names.ACCEPT_ENCODING,
    AsciiString.cached("Sec-CH-UA"),
    AsciiString.cached("Sec-CH-UA-Mobile"),
    AsciiString.cached("Sec-CH-UA-Platform")
  };

  /** What it settles for each request. The rest are hints for an origin that asked for them. */
  private static final AsciiString[] OF_ONE_REQUEST = {
    Names.ACCEPT,
    Names.ORIGIN,
    Names.REFERER,
    Names.SEC_FETCH_DEST,
    Names.SEC_FETCH_MODE,
    Names.SEC_FETCH_SITE,
    UPGRADE_INSECURE
  };

  /** Stands in for the public suffix list. A mistake costs one prefetch. */
  private static final Pattern SITE =
      Pattern.compile("[^.]+\\.(?:(?:ac|com?|edu|gov|ne|net|or|org)\\.[a-z]{2}|[a-z][^.]*)$");

  /** Fields that fetch this very variant again; null if that would take something personal. */
  static @Nullable Fields toRepeat(Entry entry) {
    Fields fields = entry.fieldsToRepeat();
    return fields == null ? null : marked(fields);
  }

  /** Fields for a client's likely next request; null if too little is known to ask as it would. */
  @Nullable Fields forClient(Url url, Source source, Trigger trigger, OrderCause cause) {
    if (trigger.askedAlike()) {
      return marked(likeTheLast(url, cause));
    }
    Url page = Url.parseOrNull(trigger.page());
    if (page == null) {
      return null;
    }
    boolean browser = Habits.isBrowser(cause.profile());
    // Whatever follows links without being a browser was seen to name their pages.
    boolean refers =
        (source == Source.LINKS && !browser)
            || habits.sendsReferer(trigger.client(), cause.profile());
    Manner manner = manners.of(page, url);
    if (manner == null && source == Source.LINKS) {
      manner = Manner.ofLink(page, url);
    } else if (manner == null && !browser) {
      manner = Manner.PLAIN;
    }
    return manner == null ? null : inManner(manner, refers, page, url, cause);
  }

  private @Nullable Fields inManner(
      Manner manner, boolean refers, Url page, Url url, OrderCause cause) {
    ClientProfile profile = cause.profile();
    ClientProfile modelProfile = habits.modelFor(cause, url);
    String accept =
        manner.accept() != null ? manner.accept() : habits.accept(profile, manner.destination());
    if (modelProfile == null || accept == null) {
      return null;
    }
    Fields own = profile.asFields();
    Fields model = modelProfile.asFields();
    Fields general =
        url.origin().equals(cause.page().origin())
            ? own.without(OF_ONE_REQUEST)
            : forAnotherOrigin(own, model);
    boolean withOrigin =
        manner.withOrigin()
            && (!page.origin().equals(url.origin()) || habits.namesOwnOrigin(profile));
    Fields stated =
        Fields.builder()
            .add(Names.SEC_FETCH_DEST, manner.destination())
            .add(Names.SEC_FETCH_MODE, manner.mode())
            .add(Names.SEC_FETCH_SITE, relation(page.origin(), url.origin()))
            .build();
    Fields fields =
        Fields.builder()
            .addAll(general)
            .addIfPresent(Names.ACCEPT, accept.isEmpty() ? null : accept)
            .addIfPresent(Names.ORIGIN, withOrigin ? page.origin().toString() : null)
            .addIfPresent(Names.REFERER, refers ? manner.referer() : null)
            .addIfPresent(
                UPGRADE_INSECURE,
                manner.mode().equals(Manner.NAVIGATE) ? own.first(UPGRADE_INSECURE) : null)
            .addAll(stated.only(model::has))
            .build();
    String requestedWith = manner.requestedWith();
    return marked(
        requestedWith == null ? fields : fields.with(Names.X_REQUESTED_WITH, requestedWith));
  }

  /** A player asks for every segment alike. */
  private static Fields likeTheLast(Url segment, OrderCause last) {
    Fields own = last.profile().asFields();
    if (segment.origin().equals(last.page().origin())) {
      return own;
    }
    Url page = Url.parseOrNull(last.profile().referer());
    Url referrer = page == null ? null : ReferrerPolicy.STRICT_ORIGIN.referrer(page, segment);
    return Fields.builder()
        .addAll(forAnotherOrigin(own, own))
        .addAll(own.only(name -> Fields.isAmong(name, OF_ONE_REQUEST)).without(Names.REFERER))
        .addIfPresent(Names.REFERER, referrer == null ? null : referrer.toString())
        .build();
  }

  private static Fields forAnotherOrigin(Fields own, Fields model) {
    return Fields.builder()
        .addAll(own.only(name -> Fields.isAmong(name, PREFERENCES)))
        .addAll(model.only(name -> Fields.isAmong(name, ABILITIES)))
        .build();
  }

  private static String relation(Origin page, Origin target) {
    if (page.equals(target)) {
      return "same-origin";
    }
    return page.secure() == target.secure() && site(page).equals(site(target))
        ? "same-site"
        : "cross-site";
  }

  private static String site(Origin origin) {
    Matcher site = SITE.matcher(origin.host());
    return site.find() ? site.group() : origin.host();
  }

  static Fields marked(Fields fields) {
    return fields.with(Names.SEC_PURPOSE, "prefetch");
  }
}
