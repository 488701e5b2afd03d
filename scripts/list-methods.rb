# frozen_string_literal: true

# Prints src/rename/generated/methods.json: the names of the methods that Ruby and Rails bring.
# Run it with the newest Ruby and Rails: ruby scripts/list-methods.rb > src/rename/generated/methods.json
%w[json logger net/http set stringio tempfile uri bigdecimal rails/all active_support/all mail nokogiri].each { require _1 }

def names_in(modules, &list) = modules.flat_map(&list).map(&:to_s).grep(/\A[a-z]\w*[?!]?\z/).uniq.sort

# What a receiver of unknown class may well be.
VALUES = [
  String, Symbol, Array, Hash, Set, Range, Integer, Float, BigDecimal, Time, Date, DateTime, Struct, Proc, Class, MatchData,
  Exception, NameError, File, File::Stat, StringIO, Pathname, Tempfile, Logger, Thread, URI::HTTP, Net::HTTPResponse,
  ActiveSupport::Duration, ActiveSupport::TimeWithZone, ActiveSupport::TimeZone, ActiveSupport::Notifications::Event,
  ActiveModel::Errors, ActiveModel::Error, ActiveModel::Name, ActiveRecord::Base, ActiveRecord::Associations::CollectionProxy,
  ActiveRecord::RecordInvalid, ActiveRecord::Result, ActiveRecord::ConnectionAdapters::Column,
  ActiveRecord::Reflection::AssociationReflection, ActiveJob::Base, ActionController::Parameters, ActionDispatch::Request,
  ActionDispatch::Response, ActionDispatch::Http::UploadedFile, ActionView::Helpers::FormBuilder, Mail::Message,
  Mail::Address, Nokogiri::XML::Node
].freeze

object = names_in([Object], &:instance_methods)
lists = {
  object: object,
  record: names_in([ActiveRecord::Base]) { _1.instance_methods + _1.private_instance_methods - Object.private_instance_methods } - object,
  model: names_in([ActiveRecord::Base.singleton_class, ActiveRecord::Relation], &:instance_methods) - object
}
lists[:value] = names_in(VALUES, &:instance_methods) - lists.values.flatten
puts JSON.pretty_generate(lists.transform_values { _1.join(" ") })
