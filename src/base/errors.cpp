#include <hashgraph/detail/base/errors.hpp>

void hashgraph::detail::throw_error(std::initializer_list<MessagePart> parts) {
  std::string message;
  for (MessagePart const& part : parts)
    message += part.is_number ? std::to_string(part.number) : std::string(part.text);
  throw Error(message);
}
