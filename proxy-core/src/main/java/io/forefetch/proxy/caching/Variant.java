package io.forefetch.proxy.caching;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Interner;
import io.forefetch.proxy.http.Digests;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Syntax;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The request fields that a stored response was chosen by (RFC 9111 section 4.1). */
public record Variant(List<Selector> selectors) {
  private static final Interner<Variant> INSTANCES = Interner.newWeakInterner();
  private static final AsciiString ALLOW_ORIGIN = AsciiString.cached("Access-Control-Allow-Origin");

  /** No field: its value is the content coding that a request must accept. Stored. */
  private static final AsciiString CODING = AsciiString.cached(":coding");

  /** Values that say nothing about a person. All others are kept only as digests. */
  private static final AsciiString[] KEPT_READABLE = {
    Names.ACCEPT, Names.ACCEPT_ENCODING, Names.ACCEPT_LANGUAGE, Names.USER_AGENT, Names.ORIGIN
  };

  /** Clients send the same few values over and over, and normalising them is not free. */
  private static final Cache<String, String> NORMAL_PREFERENCES =
      Caffeine.newBuilder()
          .maximumWeight(256 * 1024)
          .<String, String>weigher((raw, normal) -> 64 + raw.length())
          .executor(Runnable::run)
          .build();

  /**
   * One such field.
   *
   * @param value normalised; null if the request did not have the field
   */
  public record Selector(AsciiString name, @Nullable String value) {
    /** The request field that it looks at. */
    public AsciiString field() {
      return name.equals(CODING) ? Names.ACCEPT_ENCODING : name;
    }
  }

  static boolean canMatch(Fields response) {
    return response.members(Names.VARY).stream()
        .allMatch(name -> !name.equals("*") && Syntax.isToken(name));
  }

  static Variant of(SentRequest sent, int status, Fields response) {
    Fields request = sent.request().fields();
    Set<AsciiString> names = new TreeSet<>();
    for (String name : response.members(Names.VARY)) {
      names.add(new AsciiString(name).toLowerCase());
    }
    sent.handling().vary().forEach(name -> names.add(new AsciiString(name).toLowerCase()));
    Sharing.unspokenVary(sent, response).forEach(name -> names.add(name.toLowerCase()));
    Handling handling = sent.handling();
    String coding = response.joined(Names.CONTENT_ENCODING);
    // Each package manager lists the codings in its own way, and a warmed copy is for any client.
    boolean forMany = handling.anyEncoding() || handling.repository() != null;
    boolean byCoding = forMany && coding != null && accepts(request, coding);
    if (coding != null && !byCoding) {
      // Origins forget to say so, and the next client would get an encoding it cannot read.
      names.add(Names.ACCEPT_ENCODING.toLowerCase());
    } else if (forMany) {
      names.remove(Names.ACCEPT_ENCODING.toLowerCase());
    }
    if (handling.image() != null && status != 200 && status != 206) {
      // A registry has no manifest for a client that does not accept its format.
      names.add(Names.ACCEPT.toLowerCase());
    } else if (handling.repository() != null && handling.immutable() && handling.vary().isEmpty()) {
      // A package has one form, whatever its server says of all that it serves.
      names.removeAll(List.of(Names.ACCEPT.toLowerCase(), Names.USER_AGENT.toLowerCase()));
    }
    // Many origins send CORS fields, and Vary with them, only when they are asked with an Origin.
    if (request.has(Names.ORIGIN) && !allowsAnyOrigin(response)) {
      names.add(Names.ORIGIN.toLowerCase());
    }
    Stream<Selector> named =
        names.stream().map(name -> new Selector(name, normalValue(request, name)));
    return of(
        Stream.concat(named, Stream.ofNullable(byCoding ? new Selector(CODING, coding) : null))
            .toList());
  }

  /** Equal variants share one instance, since most entries have one of a few. */
  public static Variant of(List<Selector> selectors) {
    return INSTANCES.intern(new Variant(List.copyOf(selectors)));
  }

  /** This one, also selected by those of the other's fields that are new to it and wanted. */
  Variant narrowedBy(Variant other, Predicate<AsciiString> wanted) {
    List<Selector> all = new ArrayList<>(selectors);
    for (Selector added : other.selectors) {
      if (wanted.test(added.name()) && !selectsBy(added.name())) {
        all.add(added);
      }
    }
    return all.size() == selectors.size() ? this : of(all);
  }

  /**
   * Unless it does, a response answers only the Origin that it was fetched with, or lack of one.
   */
  public static boolean allowsAnyOrigin(Fields response) {
    return "*".equals(response.joined(ALLOW_ORIGIN));
  }

  public boolean selectsBy(AsciiString name) {
    return selectors.stream().anyMatch(each -> each.field().contentEqualsIgnoreCase(name));
  }

  public int textLength() {
    return selectors.stream()
        .mapToInt(each -> each.name().length() + (each.value() == null ? 0 : each.value().length()))
        .sum();
  }

  public boolean matches(Fields request) {
    for (int i = 0; i < selectors.size(); i++) {
      Selector selector = selectors.get(i);
      boolean agrees =
          selector.name().equals(CODING)
              ? accepts(request, requireNonNull(selector.value()))
              : Objects.equals(selector.value(), normalValue(request, selector.name()));
      if (!agrees) {
        return false;
      }
    }
    return true;
  }

  /** Text that is equal for two requests exactly if they agree on Origin and these fields. */
  public String valuesIn(Fields request) {
    String origin = request.joined(Names.ORIGIN);
    return selectors.stream()
        .map(each -> normalValue(request, each.field()))
        .map(value -> value == null ? "\n" : "\n=" + value)
        .collect(Collectors.joining("", "", origin == null ? "" : "\n" + origin));
  }

  /** Request fields that select this variant again; null if that takes one that is not kept. */
  public @Nullable Fields asRequestFields() {
    Fields.Builder fields = Fields.builder();
    for (Selector selector : selectors) {
      if (selector.value() != null && !Fields.isAmong(selector.field(), KEPT_READABLE)) {
        return null;
      }
      fields.addIfPresent(selector.field(), selector.value());
    }
    return fields.build();
  }

  private static @Nullable String normalValue(Fields request, AsciiString name) {
    String value = request.joined(name);
    if (value == null || name.contentEqualsIgnoreCase(Names.USER_AGENT)) {
      return value;
    }
    if (name.contentEqualsIgnoreCase(Names.ACCEPT_ENCODING)
        || name.contentEqualsIgnoreCase(Names.ACCEPT_LANGUAGE)) {
      return NORMAL_PREFERENCES.get(value, Variant::normalPreferences);
    }
    // A comma in a credential is no list separator, so those must be equal to the byte.
    boolean credential = Fields.isAmong(name, Names.COOKIE, Names.AUTHORIZATION);
    String normal = credential ? value : String.join(",", Syntax.members(value));
    return Fields.isAmong(name, KEPT_READABLE) ? normal : digest(normal);
  }

  private static boolean accepts(Fields request, String coding) {
    return request.members(Names.ACCEPT_ENCODING).stream()
        .map(member -> member.replace(" ", "").split(";", 2))
        .anyMatch(
            parts ->
                parts[0].equalsIgnoreCase(coding)
                    && (parts.length == 1 || !parts[1].matches("[qQ]=0[.0]*")));
  }

  /** In these lists only the weights rank the members, and case means nothing. */
  private static String normalPreferences(String value) {
    return Syntax.members(value.toLowerCase(Locale.ROOT)).stream()
        .map(member -> member.replace(" ", "").replace("\t", ""))
        .sorted()
        .collect(Collectors.joining(", "));
  }

  private static String digest(String value) {
    return Base64.getEncoder().encodeToString(Digests.sha256(value.getBytes(ISO_8859_1)));
  }
}
